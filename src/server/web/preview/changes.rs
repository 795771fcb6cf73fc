//! What an upload or a publication changes in what a model says.

use std::collections::{HashMap, VecDeque};

use serde::Serialize;
use utoipa::ToSchema;

use super::differences::{Difference, differences};
use super::price_list::lines;
use crate::model::{Currency, Model, ModelData};

/// Of one model.
const MOST_LISTED: usize = 20;
/// Of each kind, before a publication.
const MOST_FOR_PUBLISHING: usize = 200;
/// Beyond this many, a comparison would take more memory than reading the file.
const MOST_COMPARED: usize = 200_000;

#[derive(Serialize, ToSchema)]
pub(in crate::server::web) struct ModelChanges {
    pub id: String,
    pub name: String,
    /// The version that it is compared with.
    pub version: u64,
    /// The first 20 products or values that come, go or change their price.
    pub prices: Vec<PriceChange>,
    /// How many there are in all.
    pub price_count: usize,
    /// What else differs, such as `name`, `currency` or `stock`.
    pub other: Vec<&'static str>,
    #[serde(skip)]
    pub currencies: [Currency; 2],
}

#[derive(Serialize, ToSchema)]
pub(in crate::server::web) struct PriceChange {
    pub item: String,
    /// In minor units. Null if it is new.
    pub before: Option<i64>,
    /// Null if it is gone.
    pub after: Option<i64>,
}

/// What a version says that the live one does not.
#[derive(Serialize, ToSchema)]
pub(in crate::server::web) struct ContentChanges {
    /// The first 200 fixed prices that come, go or change; the steepest changes first.
    pub prices: Vec<PriceChange>,
    pub price_count: usize,
    /// The first 200 of all else, such as formulas, rules, labels and the tax.
    pub others: Vec<Difference>,
    pub other_count: usize,
    /// False if the models are too large to compare in full.
    pub compared: bool,
}

impl ContentChanges {
    /// A first version changes nothing.
    pub fn between(before: Option<&Model>, after: &Model) -> Self {
        let (prices, others) = match before {
            Some(before) => (
                price_changes(&before.0, &after.0),
                differences(before, after),
            ),
            None => (Some(Vec::new()), Some(Vec::new())),
        };
        let compared = prices.is_some() && others.is_some();
        let (mut prices, mut others) = (prices.unwrap_or_default(), others.unwrap_or_default());
        prices.retain(|change| change.before.unwrap_or(0) != change.after.unwrap_or(0));
        let steepness = |change: &PriceChange| {
            let both = change.before.zip(change.after);
            both.map_or(0.0, |(old, new)| {
                old.abs_diff(new) as f64 / old.abs().max(new.abs()) as f64
            })
        };
        prices.sort_by(|a, b| steepness(b).total_cmp(&steepness(a)));
        let (price_count, other_count) = (prices.len(), others.len());
        prices.truncate(MOST_FOR_PUBLISHING);
        others.truncate(MOST_FOR_PUBLISHING);
        Self {
            prices,
            price_count,
            others,
            other_count,
            compared,
        }
    }
}

/// Those that are gone come last. Lines with one name are paired in their order.
fn price_changes(before: &ModelData, after: &ModelData) -> Option<Vec<PriceChange>> {
    if [before, after]
        .iter()
        .any(|model| lines(model).nth(MOST_COMPARED).is_some())
    {
        return None;
    }
    let (mut earlier, mut changes) = (HashMap::<_, VecDeque<_>>::new(), Vec::new());
    for (item, price) in lines(before) {
        earlier.entry(item).or_default().push_back(price);
    }
    for (item, price) in lines(after) {
        let before = earlier.get_mut(&item).and_then(VecDeque::pop_front);
        changes.extend((before != Some(price)).then_some(PriceChange {
            item,
            before,
            after: Some(price),
        }));
    }
    for (item, _) in lines(before) {
        let before = earlier.get_mut(&item).and_then(VecDeque::pop_front);
        changes.extend(before.is_some().then_some(PriceChange {
            item,
            before,
            after: None,
        }));
    }
    Some(changes)
}

impl ModelChanges {
    /// `None` if the two are the same.
    pub(super) fn between(id: &str, version: u64, before: &Model, after: &Model) -> Option<Self> {
        let (old, new) = (&*before.0, &*after.0);
        let (prices, [old_text, new_text]) =
            (price_changes(old, new), [before, after].map(Model::to_yaml));
        if old_text == new_text {
            return None;
        }
        let formulas = |model: &ModelData| {
            let amounts = Vec::from_iter(
                model
                    .structure
                    .formulas
                    .iter()
                    .map(|formula| formula.amount.clone()),
            );
            (
                amounts,
                Vec::from_iter(model.structure.percentages.iter().map(|line| line.percent)),
            )
        };
        let differences = [
            (prices.is_none(), "too many rows to compare"),
            (old.name != new.name, "name"),
            (old.description != new.description, "description"),
            (old.currency.code != new.currency.code, "currency"),
            (old.sold_out != new.sold_out, "stock"),
            (formulas(old) != formulas(new), "price formulas"),
        ];
        let mut other = Vec::from_iter(
            differences
                .iter()
                .filter(|found| found.0)
                .map(|found| found.1),
        );
        let mut prices = prices.unwrap_or_default();
        let price_count = prices.len();
        prices.truncate(MOST_LISTED);
        if other.is_empty() && prices.is_empty() {
            other.push("rules, texts, SKUs or pictures");
        }
        Some(Self {
            id: id.to_owned(),
            name: new.name.clone(),
            version,
            prices,
            price_count,
            other,
            currencies: [old.currency.clone(), new.currency.clone()],
        })
    }
}
