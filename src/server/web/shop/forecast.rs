//! What a click would do to the total.
//!
//! The engine's outlook tells that for every value in one pass, where the page's total is simply the
//! lowest price. Elsewhere the click is carried out, for as long as a page can wait.

use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

use super::context::PageContext;
use super::resting::open_options;
use super::view_state::ViewState;
use crate::base::OutOfBudget;
use crate::configure::{Goal, Inquiry, Prospects};
use crate::model::{Choice, OptionId};

const MOST_ALWAYS_TRIED: usize = 100;
/// Each costs two passes of the engine.
const MOST_FORKS: usize = 3;
const TIME_FOR_PICKS: Duration = Duration::from_secs(3);
/// Each click is then a search, and a hard model would use up all the time on every page.
const TIME_FOR_SEARCHED_PICKS: Duration = Duration::from_millis(600);
const TIME_FOR_REPAIRS: Duration = Duration::from_millis(400);

pub(super) struct Forecast<'a, 's> {
    page: &'s PageContext<'a>,
    view: &'s ViewState<'a>,
    fill: Option<Goal>,
    inquiry: RefCell<Inquiry<'a>>,
    /// For the totals with suggestions.
    filled_outlook: Option<Prospects<'a>>,
    trusts_outlook: bool,
    /// Where only boxes speak against the outlook.
    forks: Vec<Fork<'a>>,
    /// The time that is left for values that can be picked, and for those that need a repair.
    time: [Cell<Duration>; 2],
}

/// The outlooks after two answers to an open question. A click that goes with both leaves it open, so
/// boxes do not yet count as they stand.
struct Fork<'a> {
    question: OptionId,
    answers: [Prospects<'a>; 2],
}

impl<'a> Fork<'a> {
    /// Of the last questions, as those tend to be tied to the fewest others.
    fn some(page: &PageContext, view: &ViewState, inquiry: &Inquiry<'a>) -> Vec<Self> {
        let state = view.shown();
        let fork = |question| {
            let mut values = state.offered().values(question);
            let mut answer = || {
                let picks = [&view.picks[..], &[(question, values.next()?)]].concat();
                inquiry.prospects(&picks, None)
            };
            let answers = [answer()?, answer()?];
            Some(Self { question, answers })
        };
        let questions = open_options(state).filter(|&id| page.resting(state, id).is_none());
        let last_first = Vec::from_iter(questions).into_iter().rev();
        last_first.take(MOST_FORKS).filter_map(fork).collect()
    }

    fn stays_open(&self, view: &ViewState, choice @ (id, _): Choice) -> bool {
        let replaced = usize::from(view.picked[id].is_some_and(|picked| picked != choice.1));
        let goes_with = |answer: &Prospects| {
            answer.of(choice).is_some_and(|(against, total)| {
                against <= replaced && view.ceiling.is_none_or(|ceiling| total <= ceiling)
            })
        };
        id != self.question && self.answers.iter().all(goes_with)
    }
}

/// Whether a click, with a value that it forces, may answer the last question.
fn is_near_the_end(view: &ViewState) -> bool {
    let open = open_options(view.shown());
    open.filter(|&id| view.is_asked[id] && view.apparent[id].is_none())
        .count()
        <= 2
}

/// Once the last question is answered, boxes count as they stand. That need not be the cheapest way.
fn boxes_may_cost(page: &PageContext, view: &ViewState) -> bool {
    let (shown, options) = (&page.compiled.shown, &page.model.options);
    let saves = |id: OptionId| {
        let values = options[id]
            .no_and_yes()
            .map(|it| it.map(|it| options[id].price(it)));
        values.is_some_and(|[no, yes]| yes < no)
    };
    // Where picks go in order, a box that is passed may also force something dear.
    let may_differ =
        !page.any_order || shown.len() < options.len() || shown.iter().any(|&id| saves(id));
    may_differ
        && shown.iter().any(|&id| page.box_values(id).is_some())
        && (shown.len() <= MOST_ALWAYS_TRIED || is_near_the_end(view))
}

impl<'a, 's> Forecast<'a, 's> {
    pub fn new(page: &'s PageContext<'a>, view: &'s ViewState<'a>, fill: Option<Goal>) -> Self {
        let (inquiry, aim) = (page.inquiry(), view.filled.as_ref().map(|(_, aim)| aim));
        let is_lowest = match fill {
            // A product that is whole has no aim to go by, and suggestions give way to a budget.
            Some(_) => aim.is_some() && view.ceiling.is_none(),
            None => !boxes_may_cost(page, view),
        };
        let trusts_outlook = page.model.is_plain() && is_lowest;
        // In a feature tree, an open question may go with an unticked box.
        let may_fork = page.model.is_plain() && page.any_order && !page.is_tree() && fill.is_none();
        let forks = match may_fork && !trusts_outlook && page.model.has_priced_values() {
            true => Fork::some(page, view, &inquiry),
            false => Vec::new(),
        };
        let for_picks = match page.compiled.capabilities().searches {
            true => TIME_FOR_SEARCHED_PICKS,
            false => TIME_FOR_PICKS,
        };
        let aim = aim.filter(|_| trusts_outlook && page.model.has_priced_values());
        Self {
            page,
            view,
            fill,
            filled_outlook: aim.and_then(|aim| inquiry.prospects(&view.picks, Some(aim))),
            inquiry: inquiry.into(),
            trusts_outlook,
            forks,
            time: [for_picks, TIME_FOR_REPAIRS].map(Cell::new),
        }
    }

    /// The outlook keeps the text and the numbers that would no longer apply, and this does not.
    pub fn lowest_with(&self, picks: &[Choice]) -> Option<i64> {
        (!self.page.model.is_plain()).then(|| self.inquiry.borrow().lowest_total(picks))?
    }

    /// What a value that goes with the picks adds. `lowest` is the outlook's, if there is one.
    pub fn of_pick(&self, choice: Choice, lowest: Option<i64>) -> Option<i64> {
        let foreseen = match &self.filled_outlook {
            Some(outlook) => outlook.of(choice).map(|(_, total)| total),
            None if self.trusts_outlook => lowest.filter(|_| self.fill.is_none()),
            None => lowest.filter(|_| self.forks.iter().any(|it| it.stays_open(self.view, choice))),
        };
        let added = foreseen.map(|total| total - self.view.total.1);
        added.or_else(|| self.tried(choice, &self.time[0]))
    }

    /// What a blocked value adds, once the shopper has accepted the change to their picks.
    pub fn of_repair(&self, choice: Choice) -> Option<i64> {
        self.tried(choice, &self.time[1])
    }

    fn tried(&self, choice: Choice, left: &Cell<Duration>) -> Option<i64> {
        if !self.page.model.has_priced_values() {
            return Some(0);
        }
        // It would take about as long as the page's own state did.
        left.get().checked_sub(self.view.took)?;
        let start = Instant::now();
        let total = self.total_after(choice);
        left.set(left.get().saturating_sub(start.elapsed()));
        Some(total.ok()?? - self.view.total.1)
    }

    /// `None` if no change of picks would help.
    fn total_after(&self, choice: Choice) -> Result<Option<i64>, OutOfBudget> {
        let (page, view, inquiry) = (self.page, self.view, &mut *self.inquiry.borrow_mut());
        let mut picks = page.picks_with(&view.picks, choice);
        inquiry.ceiling = view.ceiling;
        if !inquiry.allows(&picks)? {
            picks.pop();
            let Some(mended) = inquiry.mend(&picks, Some(choice))? else {
                return Ok(None);
            };
            picks = page.picks_after(inquiry, mended.kept)?;
        }
        let is_lowest = self.trusts_outlook && self.fill.is_none() && view.is_total_lowest;
        if let Some(lowest) = is_lowest.then(|| inquiry.lowest_total(&picks)).flatten() {
            return Ok(Some(lowest));
        }
        let after = page.view(inquiry, picks, view.texts.clone(), self.fill)?;
        Ok(Some(after.total.1))
    }
}
