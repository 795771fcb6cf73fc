//! Cases of the shapes that the classic solvers are made for: binary problems and permutations.
//! And plain clauses, as feature models have.

use std::collections::HashSet;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::tables::{random_table, table};
use super::{Case, Check, Product, Sample, combinations, for_each_of, random_options};
use crate::base::random_stream;
use crate::lab::{Binary, Instance};
use crate::model::ValueId;

/// Every rule forbids some pairs of values of two options. The graphs run from forests to dense.
pub(crate) fn for_each_binary_case(count: u64, test: impl FnMut(&mut Case)) {
    for_each_of(binary, count, test);
}

/// Most rules forbid some combinations of three or four options, and enough of them to need search.
pub(crate) fn for_each_wide_case(count: u64, test: impl FnMut(&mut Case)) {
    for_each_of(wide, count, test);
}

/// Each rule says, by two earlier switches, whether the last two are alike. Arc consistency cannot see
/// that two such rules disagree, and no pair of values is to blame.
pub(crate) fn for_each_parity_case(count: u64, test: impl FnMut(&mut Case)) {
    for_each_of(parity, count, test);
}

/// The options have the same values, in different orders, and no two may share one. In half the
/// cases there are values to spare.
pub(crate) fn for_each_permutation_case(count: u64, test: impl FnMut(&mut Case)) {
    for_each_of(permutation, count, test);
}

/// Every rule is a clause on switches. Most are implications, so that they form chains.
pub(crate) fn for_each_clause_case(count: u64, test: impl FnMut(&mut Case)) {
    for_each_of(clauses, count, test);
}

fn clauses(seed: u64) -> Case {
    let mut random = random_stream([seed, 1, 2, 6]);
    let options = random_options(vec![2; 10], &mut random);
    let rules = (0..random.random_range(5..25)).map(|_| {
        let length = [2, 2, 2, 2, 3, 4, 9][random.random_range(0..7)];
        let columns = rand::seq::index::sample(&mut random, 10, length).into_vec();
        let row =
            (0..length).map(|place| vec![ValueId::from((place == 0) ^ random.random_bool(0.1))]);
        table(&options, columns, false, vec![row.collect()])
    });
    let rules = rules.collect();
    Case::with_rules(options, rules, random)
}

fn pairs(count: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..count).flat_map(|high| (0..high).map(move |low| vec![low, high]))
}

fn forbidding(
    options: &[Vec<Sample>],
    columns: Vec<usize>,
    rows: &[Product],
) -> (serde_json::Value, Check) {
    let cells = |row: &Product| row.iter().map(|&value| vec![value]).collect();
    table(options, columns, false, rows.iter().map(cells).collect())
}

fn binary(seed: u64) -> Case {
    let mut random = random_stream([seed, 1, 2, 4]);
    let sizes = [vec![3; 7], vec![4; 5], vec![2, 3, 2, 3, 2, 3, 2, 3]][seed as usize % 3].clone();
    let (density, tightness) =
        [(0.2, 0.45), (0.4, 0.35), (0.6, 0.25), (0.9, 0.2)][seed as usize % 4];
    let options = random_options(sizes.clone(), &mut random);
    let mut rules = Vec::new();
    for columns in pairs(sizes.len()) {
        if random.random_bool(density) {
            let values = |&option: &usize| (0..sizes[option] as ValueId).collect();
            let mut rows = combinations(&columns.iter().map(values).collect::<Vec<_>>());
            rows.retain(|_| random.random_bool(tightness));
            rules.push(forbidding(&options, columns, &rows));
        }
    }
    Case::with_rules(options, rules, random)
}

fn wide(seed: u64) -> Case {
    let mut random = random_stream([seed, 1, 2, 7]);
    let sizes = [
        vec![3; 6],
        vec![2, 3, 2, 2, 3, 2, 2, 2],
        vec![2, 2, 3, 2, 3],
    ][seed as usize % 3]
        .clone();
    let options = random_options(sizes.clone(), &mut random);
    let rules = (0..random.random_range(3..14)).map(|_| {
        let arity = [2, 3, 3, 4][random.random_range(0..4)];
        let columns = rand::seq::index::sample(&mut random, sizes.len(), arity).into_vec();
        let values = |&option: &usize| (0..sizes[option] as ValueId).collect();
        let mut rows = combinations(&columns.iter().map(values).collect::<Vec<_>>());
        rows.retain(|_| random.random_bool(0.35));
        forbidding(&options, columns, &rows)
    });
    let rules = rules.collect();
    Case::with_rules(options, rules, random)
}

fn parity(seed: u64) -> Case {
    let mut random = random_stream([seed, 1, 2, 8]);
    let options = random_options(vec![2; 7], &mut random);
    let rules = (0..4).map(|_| {
        let mut columns = rand::seq::index::sample(&mut random, 5, 2).into_vec();
        columns.extend([5, 6]);
        // For half of the four cases, the rule leaves it open.
        let forbidden = [(); 4].map(|()| random.random_range(0..4));
        let mut rows = combinations(&vec![vec![0, 1]; 4]);
        rows.retain(|row| row[2] ^ row[3] == forbidden[(2 * row[0] + row[1]) as usize]);
        forbidding(&options, columns, &rows)
    });
    let rules = rules.collect();
    Case::with_rules(options, rules, random)
}

fn permutation(seed: u64) -> Case {
    let mut random = random_stream([seed, 1, 2, 5]);
    let (count, size) = [(4, 4), (3, 5), (5, 5), (4, 5)][seed as usize % 4];
    let mut options = vec![random_options(vec![size], &mut random).remove(0); count];
    (options.iter_mut()).for_each(|values| values.shuffle(&mut random));
    let mut rules = Vec::new();
    for columns in pairs(count) {
        let both = |(value, sample): (ValueId, &Sample)| {
            let mut theirs = options[columns[1]].iter();
            let same = theirs.position(|other| other.number == sample.number);
            vec![vec![value], vec![same.unwrap() as ValueId]]
        };
        let rows = (0..).zip(&options[columns[0]]).map(both).collect();
        rules.push(table(&options, columns, false, rows));
    }
    for _ in 0..random.random_range(0..6) {
        rules.push(random_table(&options, &mut random));
    }
    Case::with_rules(options, rules, random)
}

impl Case {
    /// The form that the classic solvers work on.
    pub fn binary(&self) -> Binary {
        let budget = crate::base::Budget::default();
        let instance = Instance::of_model(&self.model.0, &budget).unwrap();
        instance.binary(&budget).unwrap()
    }

    /// Of a binary case, each pair both ways round.
    pub fn forbidden_pairs(&self) -> HashSet<[(usize, ValueId); 2]> {
        let document: serde_json::Value = serde_json::from_str(&self.text).unwrap();
        let mut forbidden = HashSet::new();
        for rule in document["rules"].as_array().unwrap() {
            for row in rule["forbid"].as_array().unwrap() {
                let [one, other] = [0, 1].map(|column| {
                    let text =
                        |cells: &serde_json::Value| cells[column].as_str().unwrap().to_owned();
                    self.assignment(&crate::Pick::new(text(&rule["options"]), text(row)))
                });
                forbidden.extend([[one, other], [other, one]]);
            }
        }
        forbidden
    }

    /// The reverse of [`Self::pick`].
    pub fn assignment(&self, pick: &crate::Pick) -> (usize, ValueId) {
        let option = pick.option[1..].parse().unwrap();
        (option, self.value_named(option, &pick.value))
    }

    pub fn product_named(&self, solution: &crate::lab::Solution) -> Product {
        let picks = solution.picks.iter();
        picks.map(|pick| self.assignment(pick).1).collect()
    }
}
