//! What an editor shows on top of the tiles.

use super::{
    Level, Point, Room, Rules, Spot, Tile,
    bits::Board,
    chart::{self, Chart},
    genome::Genome,
    meso::{self, Role},
    spatial::{Graph, Shape},
};
use crate::level::Pos;
use petgraph::unionfind::UnionFind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PatternKind {
    Chamber,
    Corridor,
    Connector,
    Nothing,
    Ambush,
    GuardRoom,
    TreasureRoom,
    GuardedTreasure,
    DeadEnd,
    ChokePoint,
}

impl PatternKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Chamber => "chamber",
            Self::Corridor => "corridor",
            Self::Connector => "connector",
            Self::Nothing => "nothing",
            Self::Ambush => "ambush",
            Self::GuardRoom => "guard room",
            Self::TreasureRoom => "treasure room",
            Self::GuardedTreasure => "guarded treasure",
            Self::DeadEnd => "dead end",
            Self::ChokePoint => "choke point",
        }
    }

    /// Whether it is one of those that share out the open tiles between them.
    pub fn is_spatial(self) -> bool {
        matches!(self, Self::Chamber | Self::Corridor | Self::Connector | Self::Nothing)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pattern {
    pub kind: PatternKind,
    /// For a choke point, the tiles on both sides of the opening.
    pub tiles: Vec<Pos>,
}

impl Room {
    /// Its spatial patterns, then its meso-patterns.
    pub(crate) fn patterns(&self, rules: &Rules) -> Vec<Pattern> {
        if Self::allow(self.size()).is_err() {
            return Vec::new();
        }
        let board = Board::new(self.size());
        let genome = Genome::of(self, &board);
        let graph = Graph::new(board, board.all - genome.walls, board.of(self.doors()));
        let spatial = graph.nodes.iter().map(|node| {
            let kind = match node.shape {
                Shape::Chamber => PatternKind::Chamber,
                Shape::Corridor => PatternKind::Corridor,
                Shape::Connector => PatternKind::Connector,
                Shape::Nothing => PatternKind::Nothing,
            };
            (kind, node.tiles)
        });
        let mesos = meso::find(&graph, &genome, rules.edd).into_iter().map(|meso| {
            let kind = match meso.role {
                Role::Ambush => PatternKind::Ambush,
                Role::GuardRoom => PatternKind::GuardRoom,
                Role::TreasureRoom => PatternKind::TreasureRoom,
                Role::GuardedTreasure => PatternKind::GuardedTreasure,
                Role::DeadEnd => PatternKind::DeadEnd,
            };
            (kind, meso.tiles)
        });
        let chokes =
            graph.edges.iter().enumerate().filter(|(_, edge)| graph.chokes(edge)).filter_map(|(index, edge)| {
                let mut joined = UnionFind::<usize>::new(graph.nodes.len());
                for (_, other) in graph.edges.iter().enumerate().filter(|&(other, _)| other != index) {
                    joined.union(other.ends[0], other.ends[1]);
                }
                let [a, b] = edge.ends.map(|end| graph.nodes[end].tiles);
                let opening = (board.beside(a) & b) | (board.beside(b) & a);
                (!joined.equiv(edge.ends[0], edge.ends[1])).then_some((PatternKind::ChokePoint, opening))
            });
        let all = spatial.chain(mesos).chain(chokes);
        all.map(|(kind, tiles)| Pattern { kind, tiles: board.places(tiles).collect() }).collect()
    }
}

impl Level {
    /// The open tiles that cannot be walked to from the start; with no start, from their room's doors.
    pub(crate) fn unreachable(&self) -> Vec<Spot> {
        let Some(chart) = Chart::of(self) else { return Vec::new() };
        let from_start = self.start.and_then(|start| chart.locate(self, start)).map(|start| chart.walk(start));
        let mut lost = Vec::new();
        for (index, placed) in self.rooms.iter().enumerate() {
            let room = &placed.room;
            if let Some(distances) = &from_start {
                let open =
                    room.tiles.iter().filter(|&(_, &tile)| tile != Tile::Wall).map(|(pos, _)| Spot::new(index, pos));
                lost.extend(open.filter(|&spot| chart.locate(self, spot).and_then(|pos| distances.to(pos)).is_none()));
            } else {
                let regions = chart::groups(&room.to_grid(), chart::is_open).into_iter();
                let doorless = regions.filter(|region| region.iter().all(|&pos| room.tiles[pos] != Tile::Door));
                lost.extend(doorless.flatten().map(|pos| Spot::new(index, pos)));
            }
        }
        lost
    }

    /// A shortest walk between two tiles, with both ends.
    pub(crate) fn path(&self, from: Spot, to: Spot) -> Option<Vec<Point>> {
        let chart = Chart::of(self)?;
        let from = chart.locate(self, from).filter(|&pos| chart::is_open(chart.grid[pos]))?;
        let route = chart.walk(from).route_to(chart.locate(self, to)?)?;
        Some(route.into_iter().map(|pos| chart.origin.plus(pos)).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn described(text: &str, rules: &Rules) -> String {
        let patterns = text.parse::<Room>().unwrap().patterns(rules);
        let describe = |pattern: &Pattern| match pattern.kind.is_spatial() {
            true => format!("{} {}", pattern.kind.name(), pattern.tiles.len()),
            false => pattern.kind.name().to_owned(),
        };
        patterns.iter().map(describe).collect::<Vec<_>>().join(", ")
    }

    #[test]
    fn a_dead_end_is_counted_once_unless_the_rules_are_edd() {
        let room = "0001000\n4030020\n0001020\n1011111\n1000004";
        let spatial = "corridor 5, connector 1, chamber 11, chamber 9, ambush, treasure room";
        assert_eq!(described(room, &Rules::edd()), format!("{spatial}, dead end, dead end, choke point, choke point"));
        assert_eq!(described(room, &Rules::default()), format!("{spatial}, dead end, choke point, choke point"));
    }

    #[test]
    fn treasure_is_guarded_only_behind_its_guards() {
        let behind = described("00010301020\n40000000000\n00010301020", &Rules::default());
        let before = described("00010201030\n40000000000\n00010201030", &Rules::default());
        assert!(behind.contains("guard room, treasure room, guarded treasure, dead end"), "{behind}");
        assert!(before.contains("treasure room, guard room, dead end"), "{before}");
    }

    #[test]
    fn an_opening_on_a_cycle_is_no_choke_point() {
        assert!(!described("0000000\n4001000\n0000000", &Rules::default()).contains("choke"));
    }

    #[test]
    fn paths_and_reachability_follow_the_passages() {
        let spot = |room, x, y| Spot::new(room, Pos::new(x, y));
        let mut level = Level::default();
        for x in [-5, 0] {
            level.add_room(Point::new(x, 0), "000\n000\n000".parse().unwrap()).unwrap();
        }
        assert_eq!(level.unreachable().len(), 18);
        level.set_start(spot(0, 0, 1)).unwrap();
        assert_eq!(level.unreachable().len(), 9);
        assert_eq!(level.path(spot(0, 0, 1), spot(1, 2, 1)), None);
        level.connect(spot(0, 2, 1), spot(1, 0, 1)).unwrap();
        assert_eq!(level.unreachable(), []);
        assert_eq!(level.path(spot(0, 0, 1), spot(1, 2, 1)), Some((-5..3).map(|x| Point::new(x, 1)).collect()));
    }
}
