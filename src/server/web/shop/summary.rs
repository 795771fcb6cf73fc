//! The panel that stays in view: what is settled, what it costs and how far the shopper has come.

use super::lines::Lines;
use super::resting::open_options;
use super::visit::Visit;
use crate::base::{OutOfBudget, accept_greedily};
use crate::model::{Choice, OptionId};

const MOST_FIGURES: usize = 100;

pub(super) struct Tally {
    pub lines: Lines,
    /// The computed values that are known, each with its label.
    pub figures: Vec<(String, String)>,
    pub settled: usize,
    pub option_count: usize,
    /// The words before the amount, and the amount. `None` for a model without prices.
    pub total: Option<(String, String)>,
    /// The price of the dearest product left, or a bound on it, where that is known and more.
    pub up_to: Option<String>,
    /// `None` if there is no more to say than how many are chosen.
    pub status: Option<String>,
    /// Why more has to be ticked or added.
    pub lacking: Vec<String>,
    /// A required text, if nothing else is open. No suggestion can stand in for it.
    pub missing_text: Option<OptionId>,
}

impl Visit<'_, '_> {
    pub(super) fn tally(&mut self) -> Result<Tally, OutOfBudget> {
        let lacking = self.lacking()?;
        let (page, words, view) = (self.page, self.page.words, &self.view);
        let (state, (key, amount)) = (view.shown(), view.total);
        // Text that may be left out is never open, so it would count as chosen from the start.
        let needs_answer = |id| {
            view.is_asked[id]
                && page
                    .option(id)
                    .text_field()
                    .is_none_or(|text| text.required)
        };
        let asked = || (view.standing.state.options()).filter(|option| needs_answer(option.id));
        let is_reached = |id| view.standing.state.offered().is_known(id);
        let settled = asked()
            .filter(|option| !option.is_open() && is_reached(option.id))
            .count();
        let option_count = asked().count();
        let missing_text = state
            .next_open()
            .filter(|_| open_options(state).next().is_none());
        let up_to = if state.is_price_exact() {
            "summary.up_to"
        } else {
            "summary.at_most"
        };
        let computed = state.computed().zip(&page.model.structure.computed);
        let computed = computed.filter(|(computed, _)| !page.is_of_missing_copy(view, computed.id));
        let figures = computed.filter_map(|(computed, shown)| {
            Some((
                shown.label.as_ref().unwrap_or(&shown.id).clone(),
                words.measure(&computed.value?, shown.unit.as_deref()),
            ))
        });
        Ok(Tally {
            lines: self.lines(),
            figures: figures.take(MOST_FIGURES).collect(),
            settled,
            option_count,
            total: (page.compiled.model().has_prices())
                .then(|| (words.get(key).to_owned(), page.money(amount))),
            up_to: (state.max_price().filter(|&max| max > amount))
                .map(|max| words.with(up_to, "amount", page.money(max))),
            status: match missing_text {
                Some(text) => {
                    Some(words.with("summary.needs", "option", page.model.full_label(text.id)))
                }
                _ if view.filled.is_some() => Some(words.get("summary.filled").to_owned()),
                _ if state.is_complete() => Some(words.get("summary.complete").to_owned()),
                _ => (lacking.as_ref()).map(|_| words.get("summary.tick").to_owned()),
            },
            missing_text: missing_text.map(|text| text.id),
            lacking: lacking.unwrap_or_default(),
        })
    }

    /// If all that is open are boxes and numbers of copies, the reasons why they cannot stay as
    /// they stand.
    fn lacking(&mut self) -> Result<Option<Vec<String>>, OutOfBudget> {
        let (page, view) = (self.page, &self.view);
        let asked = open_options(view.shown()).filter(|&id| view.is_asked[id]);
        let resting: Option<Vec<Choice>> = asked.map(|id| Some((id, view.apparent[id]?))).collect();
        let Some(resting) = resting.filter(|resting| page.any_order && !resting.is_empty()) else {
            return Ok(None);
        };
        let with = |some: &[Choice]| [&view.picks, some].concat();
        let (kept, refused) = accept_greedily(&resting, |some| self.inquiry.allows(&with(some)));
        Ok(Some(match refused.items.first() {
            Some(&first) => page.explain(&self.inquiry.why_not(&with(&kept), first)?).1,
            None => Vec::new(),
        }))
    }
}
