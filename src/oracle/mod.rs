//! Small random models whose products are found by brute force, for the property tests.
//!
//! A case is written out as text and read back, and its rules are evaluated here by code that
//! shares nothing with the reader or the compiler.

mod formula;
mod shapes;
mod tables;

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use serde_json::json;

use crate::base::{Budget, Random, random_stream};
use crate::compile::Compiled;
use crate::configure::State;
use crate::csp::{Domains, Network};
use crate::lower::Lowered;
use crate::model::{Model, Pick, ValueId};
pub(crate) use shapes::{
    for_each_binary_case, for_each_clause_case, for_each_parity_case, for_each_permutation_case,
    for_each_wide_case,
};
use tables::{random_group, random_matching, random_table};

pub(crate) type Product = Vec<ValueId>;
type Adjustment = Box<dyn Fn(&[ValueId]) -> i64>;
type Check = Box<dyn Fn(&[ValueId]) -> bool>;

pub(crate) struct Case {
    pub text: String,
    pub model: Model,
    pub lowered: Lowered,
    pub options: Vec<Vec<Sample>>,
    pub defaults: Vec<Option<ValueId>>,
    pub checks: Vec<Check>,
    /// The prices on combinations, each giving its amount for a product.
    adjustments: Vec<Adjustment>,
    /// The valid products, in lexicographic order.
    pub products: Vec<Product>,
    pub random: Random,
}

/// A value of a generated option.
#[derive(Clone)]
pub(crate) struct Sample {
    /// The id is this number in decimal.
    pub number: i64,
    /// The attribute `w`, in tenths.
    pub weight: i64,
    /// In cents.
    pub price: i64,
}

/// Runs `test` on the first `count` cases, and prints the model of one that fails.
pub(crate) fn for_each_case(count: u64, test: impl FnMut(&mut Case)) {
    for_each_of(Case::new, count, test);
}

fn for_each_of(make: fn(u64) -> Case, count: u64, mut test: impl FnMut(&mut Case)) {
    for seed in 0..count {
        let mut case = make(seed);
        let run = std::panic::AssertUnwindSafe(|| test(&mut case));
        assert!(
            std::panic::catch_unwind(run).is_ok(),
            "case {seed}:\n{}",
            case.text
        );
    }
}

/// Every combination of one item from each list, in lexicographic order.
pub(crate) fn combinations(lists: &[Vec<ValueId>]) -> Vec<Product> {
    lists.iter().fold(vec![Vec::new()], |prefixes, list| {
        let extend = |prefix: &Product| {
            list.iter()
                .map(|&v| [prefix, &[v][..]].concat())
                .collect::<Vec<_>>()
        };
        prefixes.iter().flat_map(extend).collect()
    })
}

impl Case {
    fn new(seed: u64) -> Self {
        let mut random = random_stream([seed, 1, 2, 3]);
        // Mixed rules cover the language, but seldom need search. So some cases are like
        // colouring a dense graph, where arc consistency removes little, and some are switches
        // in groups, which the diagram merges.
        let (is_colouring, is_switches) = (seed.is_multiple_of(4), seed % 4 == 1);
        let (sizes, rule_count) = match random_sizes(&mut random) {
            _ if is_colouring => (vec![3; 6], 7..=17),
            _ if is_switches => (vec![2; 10], 1..=7),
            sizes => (sizes.clone(), 0..=sizes.len() + 2),
        };
        let options = random_options(sizes, &mut random);
        let rules = (0..random.random_range(rule_count))
            .map(|_| match random.random_range(0..4) {
                _ if is_colouring => random_matching(&options, &mut random),
                1.. if is_switches => random_group(&options, &mut random),
                0 => formula::random_rule(&options, &mut random),
                _ => random_table(&options, &mut random),
            })
            .collect();
        Self::with_rules(options, rules, random)
    }

    fn with_rules(
        options: Vec<Vec<Sample>>,
        rules: Vec<(serde_json::Value, Check)>,
        mut random: Random,
    ) -> Self {
        let (rules, checks): (Vec<_>, Vec<Check>) = rules.into_iter().unzip();
        let defaults: Vec<Option<ValueId>> = (options.iter())
            .map(|values| {
                random
                    .random_bool(0.7)
                    .then(|| random.random_range(0..values.len() as ValueId))
            })
            .collect();
        let describe = |(index, samples): (usize, &Vec<Sample>)| {
            let values = samples.iter().map(|sample| {
                let (price, weight) = (sample.price as f64 / 100.0, sample.weight as f64 / 10.0);
                json!({"id": sample.number.to_string(), "price": price, "attributes": {"w": weight}})
            });
            let default = defaults[index].map(|value| samples[value as usize].number);
            json!({"id": format!("o{index}"), "default": default, "values": values.collect::<Vec<_>>()})
        };
        let declared: Vec<_> = options.iter().enumerate().map(describe).collect();
        let lines: Vec<String> = rules.iter().map(|rule| rule.to_string()).collect();
        let text = format!(
            "{{\"options\": {}, \"rules\": [\n{}]}}",
            json!(declared),
            lines.join(",\n")
        );
        let model = Model::from_bytes("case.json", text.as_bytes());
        let model = model.unwrap_or_else(|error| panic!("{error}\n{text}"));
        let mut case = Self {
            lowered: Lowered::new(&model, &Budget::default()).unwrap(),
            model,
            text,
            options,
            defaults,
            checks,
            adjustments: Vec::new(),
            products: Vec::new(),
            random,
        };
        case.products = case.all_combinations();
        (case.products).retain(|product| case.checks.iter().all(|check| check(product)));
        case
    }

    /// Gives the model a base price, a price on a condition and a table of prices.
    pub fn add_adjustments(&mut self) {
        let (rule, holds) = formula::random_rule(&self.options, &mut self.random);
        let columns = rand::seq::index::sample(
            &mut self.random,
            self.options.len(),
            self.options.len().min(2),
        )
        .into_vec();
        let ids = |&option: &usize| (0..self.options[option].len() as ValueId).collect();
        let mut cells = combinations(&columns.iter().map(ids).collect::<Vec<_>>());
        cells.retain(|_| self.random.random_bool(0.5));
        let priced: Vec<(Product, i64)> = cells
            .into_iter()
            .map(|row| (row, self.random.random_range(-3..4)))
            .collect();
        let rows = priced.iter().map(|(row, amount)| {
            let numbers = row
                .iter()
                .zip(&columns)
                .map(|(&value, &option)| self.options[option][value as usize].number);
            numbers.chain([*amount]).collect::<Vec<_>>()
        });
        let names: Vec<String> = columns.iter().map(|option| format!("o{option}")).collect();
        let prices = json!([{"when": rule["require"], "price": -7.5}, {"options": names, "rows": rows.collect::<Vec<_>>()}]);
        self.text = format!(
            "{{\"base_price\": 10, \"prices\": {prices},\n{}",
            &self.text[1..]
        );
        self.model = Model::from_bytes("case.json", self.text.as_bytes()).unwrap();
        self.lowered = Lowered::new(&self.model, &Budget::default()).unwrap();
        let from_table = move |product: &[ValueId]| {
            let matching = priced.iter().find(|(row, _)| {
                row.iter()
                    .eq(columns.iter().map(|&option| &product[option]))
            });
            matching.map_or(0, |(_, amount)| 100 * amount)
        };
        let conditional = move |product: &[ValueId]| if holds(product) { -750 } else { 0 };
        self.adjustments = vec![
            Box::new(|_| 1000),
            Box::new(conditional),
            Box::new(from_table),
        ];
    }

    pub fn price(&self, product: &[ValueId]) -> i64 {
        let own = product
            .iter()
            .zip(&self.options)
            .map(|(&value, samples)| samples[value as usize].price);
        own.chain(self.adjustments.iter().map(|amount| amount(product)))
            .sum()
    }

    pub fn pick(&self, option: usize, value: ValueId) -> Pick {
        Pick::new(
            format!("o{option}"),
            self.options[option][value as usize].number.to_string(),
        )
    }

    pub fn value_named(&self, option: usize, id: &str) -> ValueId {
        self.options[option]
            .iter()
            .position(|sample| sample.number.to_string() == id)
            .unwrap() as ValueId
    }

    /// The product of a complete state.
    pub fn product_of(&self, state: &State) -> Product {
        let mut product = vec![0; self.options.len()];
        for option in state.options() {
            let index: usize = option.id()[1..].parse().unwrap();
            product[index] = self.value_named(index, option.value().unwrap().id);
        }
        product
    }

    /// Compiled, stored and loaded again; `None` if there is rightly no product.
    pub fn compile(&self, settings: &crate::base::Settings) -> Option<Compiled> {
        let model = self.model.clone();
        self.stored(
            model.compile(settings, &Budget::default(), &|_| {}),
            settings,
        )
    }

    pub fn stored(
        &self,
        compiled: Result<Compiled, crate::base::Error>,
        settings: &crate::base::Settings,
    ) -> Option<Compiled> {
        match compiled {
            Ok(compiled) => Some(Compiled::from_bytes("case.bfr", &compiled.to_bytes()).unwrap()),
            Err(crate::base::Error::NoProduct { .. }) if self.products.is_empty() => None,
            Err(error) => panic!("{error} with {settings:?}"),
        }
    }

    pub fn all_combinations(&self) -> Vec<Product> {
        let ids = |values: &Vec<Sample>| (0..values.len() as ValueId).collect();
        combinations(&self.options.iter().map(ids).collect::<Vec<_>>())
    }

    pub fn full_domains(&self) -> Domains {
        Domains::full(self.options.iter().map(Vec::len))
    }

    /// The whole model in declared order.
    pub fn network(&self, allowed: &Domains) -> Network {
        let order: Vec<usize> = (0..self.options.len()).collect();
        let translator = self.lowered.translator().unwrap();
        translator
            .whole(&order, allowed, &Budget::default())
            .unwrap()
    }

    /// Some values of each option, at least one.
    pub fn random_domains(&mut self) -> Domains {
        let mut domains = self.full_domains().emptied();
        for (option, values) in self.options.iter().enumerate() {
            for _ in 0..2 * values.len() {
                domains.insert(option, self.random.random_range(0..values.len() as ValueId));
            }
        }
        domains
    }

    pub fn products_within(&self, domains: &Domains) -> Vec<Product> {
        let fits = |product: &&Product| {
            product
                .iter()
                .enumerate()
                .all(|(o, &v)| domains.contains(o, v))
        };
        self.products.iter().filter(fits).cloned().collect()
    }

    pub fn values_of(&self, products: &[Product]) -> Domains {
        let mut used = self.full_domains().emptied();
        for (option, &value) in products
            .iter()
            .flat_map(|product| product.iter().enumerate())
        {
            used.insert(option, value);
        }
        used
    }
}

fn random_sizes(random: &mut Random) -> Vec<usize> {
    // Now and then one domain spans two words of a bit set.
    let is_wide = random.random_ratio(1, 10);
    let count = if is_wide {
        3
    } else {
        random.random_range(1..=6)
    };
    let mut sizes: Vec<usize> = (0..count)
        .map(|_| *[1, 2, 2, 3, 3, 3, 4, 4].choose(random).unwrap())
        .collect();
    if is_wide {
        sizes[random.random_range(0..count)] = 70;
    }
    sizes
}

fn random_options(sizes: Vec<usize>, random: &mut Random) -> Vec<Vec<Sample>> {
    let option = |size: usize| {
        let mut numbers: Vec<i64> = (-1..size as i64).collect();
        numbers.shuffle(random);
        let sample = |&number| Sample {
            number,
            weight: random.random_range(-5..30),
            price: random.random_range(-300..2000),
        };
        numbers[..size].iter().map(sample).collect()
    };
    sizes.into_iter().map(option).collect()
}
