use super::{columns, grid, rules, verdict};
use bevy_levelforge::{
    kinds::platformer::{Linker, Rules},
    level::{Flaw, Grid},
};
use std::iter::repeat_n;

/// The linkers between segments, once the level that they make has passed its own check.
fn linkers(linker: &Linker, rules: &Rules, segments: &[Grid]) -> Vec<Vec<String>> {
    let linked = linker.link(segments).unwrap();
    assert_eq!(verdict(&linked.level, rules), "playable", "\n{}", linked.level);
    linked.linkers
}

fn reason(rules: &Rules, segments: &[Grid]) -> Flaw {
    Linker::new(rules).unwrap().link(segments).unwrap_err()
}

#[test]
fn a_seam_gets_a_linker_only_if_it_needs_one_or_is_forced() {
    let rules = rules("mario");
    let linker = Linker::new(&rules).unwrap();
    let [flat, before_gap, after_gap] =
        ["XXXX", "XXXX------", "------XXXX"].map(|floor| columns(8, floor.matches(|_| true)));
    assert_eq!(linkers(&linker, &rules, &[flat.clone(), before_gap.clone(), after_gap]), [vec![], vec!["X-------"]]);
    assert_eq!(linkers(&linker.forced(true), &rules, &[flat, before_gap]), [["X-------"]]);
}

#[test]
fn cut_structures_are_completed_both_ways_with_or_without_examples() {
    let rules = rules("mario");
    let segments = [columns(5, ["X", "X[<"]), columns(5, ["X]]>", "X"])];
    let mut linker = Linker::new(&rules).unwrap();
    assert_eq!(linkers(&linker, &rules, &segments), [["X]>--", "X[[<-"]]);
    linker.learn(&columns(5, ["X", "X[<", "X]>E", "X", "X[[<o", "X]]>"])).unwrap();
    assert_eq!(linkers(&linker, &rules, &segments), [["X]>E-", "X[[<o"]]);

    let rules = super::rules("dungeongrams");
    let segments = [grid(r"--- --- -// -\\"), grid(r"--- \-- /-- ---")];
    assert_eq!(
        linkers(&Linker::new(&rules).unwrap(), &rules, &segments),
        [[r"/\--", r"/\--", r"-\/-", r"-\/-", r"-/\-"]]
    );
}

#[test]
fn stamina_is_carried_through_the_whole_level() {
    let rules = rules("dungeongrams");
    let linker = Linker::new(&rules).unwrap();
    let hall = columns(11, repeat_n("-", 8));
    // Any two halls can be crossed without food, and no three.
    assert!(linkers(&linker, &rules, &[hall.clone(), hall.clone()])[0].is_empty());
    let meals = linkers(&linker, &rules, &vec![hall; 30]).concat().len();
    assert!((8..20).contains(&meals), "{meals}");
}

#[test]
fn wide_linking_builds_steps_that_the_rules_lack() {
    let mut rules = Rules::default();
    rules.linking.slices.truncate(1);
    let segments = [columns(14, ["XX"; 3]), columns(14, ["XXXXXXXX"; 3])];
    assert_eq!(reason(&rules, &segments).code, "no_linker");
    assert_eq!(linkers(&Linker::new(&rules).unwrap().wide(true), &rules, &segments), [["XXXXX---------"]]);
}

#[test]
fn segments_that_cannot_be_joined_say_why() {
    let rules = rules("mario");
    let flat = columns(14, ["X"; 4]);
    let says = |second: Grid, code, words| {
        let flaw = reason(&rules, &[flat.clone(), second]);
        assert!(flaw.code == code && flaw.to_string().contains(words), "{flaw:?}");
    };
    says(columns(14, ["X", "XXXXXXXXXXXXXX", "X"]), "impassable", "segment 2, even on its own");
    says(columns(14, ["X", "X[", "X"]), "broken_structure", "row 13, column 2");
    says(columns(9, ["X"]), "bad_size", "9 tiles high, but segment 1 is 14");
    says(columns(14, ["X%"]), "unknown_tile", "'%'");
    assert_eq!(reason(&rules, &[]).code, "no_segments");
}
