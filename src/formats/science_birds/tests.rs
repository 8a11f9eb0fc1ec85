use super::*;

fn with_objects(objects: &str) -> String {
    format!("<Level>\n<GameObjects>\n  {objects}\n</GameObjects>\n</Level>")
}

#[test]
fn every_piece_and_bird_comes_back_from_its_file() {
    let blocks = Form::ALL.iter().flat_map(|&form| Material::ALL.iter().map(move |&of| Piece::Block(form, of)));
    let pigs = PigSize::ALL.iter().map(|&size| Piece::Pig(size));
    let pieces = blocks.chain(pigs).chain([Piece::Tnt, Piece::Platform(2.5, 0.3)]);
    let bodies = pieces.zip(1..).map(|(piece, n)| Body::new(piece, n as f32 / 7.0, 1e-7).turned(n as f32 * 1.1));
    let level = Level { birds: Bird::ALL.to_vec(), bodies: bodies.collect(), ..Level::default() };
    let text = write(&level);
    assert_eq!(read(&text).unwrap(), level);

    let places = ["<Camera", "<Birds>", "<Slingshot", "<GameObjects>"].map(|tag| text.find(tag).unwrap());
    assert!(places.is_sorted());
    assert!(text.lines().all(|line| line.matches('<').count() == 1));
}

#[test]
fn the_quirks_of_real_files_are_read() {
    let text = "\u{feff}<?xml version='1.0' encoding='utf-16'?>\r\n<Level width =\"2\">\r\n\
        <Camera maxWidth=\"31\" x=\"1\" y=\"2\" minWidth=\"20\">\r\n<Score highScore=\"0\" />\r\n\
        <Birds>\r\n\t<Bird type=\"BirdBlue\"/>\r\n<Slingshot x=\"-7\" y=\"-2,5\">\r\n<GameObjects>\r\n<!-- note -->\
        <Block y=\"-3.2530819267709985\" material=\"ice\" x=\"0,375\" type=\"RectFat\" rotation=\"90.00001\"></Block>\
        <Pig type=\"BasicBig\" material=\"\" x=\"1\" y=\"2\"/><TNT x=\"3\" y=\"4\"/>\
        <Platform material=\"\" x=\"5\" y=\"6\" scaleX=\"2\"/></GameObjects></Birds></Camera></Level>";
    let level = read(text).unwrap();
    assert_eq!((level.screens, level.slingshot, level.camera.max_width), (2, [-7.0, -2.5], 31.0));
    assert_eq!(level.birds, [Bird::Blue]);
    let bodies = [
        Body::new(Piece::Block(Form::RectFat, Material::Ice), 0.375, -3.253_082).turned(90.00001),
        Body::new(Piece::Pig(PigSize::Big), 1.0, 2.0),
        Body::new(Piece::Tnt, 3.0, 4.0),
        Body::new(Piece::Platform(2.0, 1.0), 5.0, 6.0),
    ];
    assert_eq!(level.bodies, bodies);
}

#[test]
fn a_count_of_birds_and_an_empty_level_are_read() {
    assert_eq!(read("<Level><BirdsAmount> 3 </BirdsAmount>\n</Level>").unwrap().birds, [Bird::Red; 3]);
    assert_eq!(read("<Level/>").unwrap().bodies, []);
}

#[test]
fn a_bad_object_is_refused_with_its_place_and_cause() {
    for (object, cause) in [
        (r#"<Block type="Cube" material="ice" x="0" y="0"/>"#, "`Cube`, not one of: RectFat"),
        (r#"<Block type="Circle" material="" x="0" y="0"/>"#, "`material` of `Block`"),
        (r#"<Pig type="BasicSmall" x="NaN" y="0"/>"#, "`NaN`, not a finite number"),
        (r#"<TNT x="0" y="1e39"/>"#, "not a finite number"),
        (r#"<TNT x="0" y="0" rotation="inf"/>"#, "not a finite number"),
        (r#"<TNT x="1,000.5" y="0"/>"#, "not a finite number"),
        (r#"<TNT y="0"/>"#, "`TNT` has no `x`"),
        (r#"<TNT x=0 y="0"/>"#, "attributes of `TNT`"),
        (r#"<GameObject label="31" x="0" y="0"/>"#, "early format"),
        ("<Level>", "second `Level`"),
    ] {
        let error = read(&with_objects(object)).unwrap_err().to_string();
        assert!(error.starts_with("line 3, column 3: ") && error.contains(cause), "{error}");
    }
}

#[test]
fn foreign_cut_and_oversized_files_are_refused() {
    let whole = with_objects(r#"<TNT type="é" x="0" y="0"/>"#);
    for (length, _) in whole.char_indices() {
        assert!(read(&whole[..length]).unwrap_err().to_string().starts_with("line "));
    }
    for (text, cause) in [
        ("<map></map>".to_owned(), "not `map`"),
        (r#"<Level width="0"/>"#.to_owned(), "`width`"),
        ("<Level><BirdsAmount>4000000000</BirdsAmount></Level>".to_owned(), "at most 50 birds"),
        (with_objects(&r#"<TNT x="0" y="0"/>"#.repeat(1001)), "at most 1000 bodies"),
    ] {
        assert!(read(&text).unwrap_err().to_string().contains(cause), "{cause}");
    }
}
