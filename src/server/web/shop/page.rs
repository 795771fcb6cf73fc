//! Puts the shop page together.

use askama::Template;

use super::address::Address;
use super::audience::Audience;
use super::card::CardBuilder;
use super::context::PageContext;
use super::dialog::Dialog;
use super::frame::{Frame, LinkPreview};
use super::picture::Picture;
use super::question::Form;
use super::sections::Section;
use super::summary::Tally;
use super::text::excerpt;
use super::visit::Visit;
use crate::base::OutOfBudget;
use crate::configure::Goal;
use crate::server::catalog::{Trace, random_id};
use crate::server::web::api::Summary;
use crate::server::web::shop_context::ShopContext;
use crate::server::web::words::Words;

/// In characters: two or three lines on a phone. The rest of a description is folded away.
const LONGEST_LEAD: usize = 110;
const LONGEST_PREVIEW: usize = 200;

#[derive(Template)]
#[template(path = "shop/page.html")]
pub(super) struct ShopPage<'a> {
    frame: Frame<'a>,
    model: Summary<'a>,
    lead: Option<String>,
    is_lead_cut: bool,
    /// That of the model's texts, where it is known not to be the page's.
    foreign_language: Option<&'a str>,
    is_trial: bool,
    /// What each form sends along, and the script builds on.
    address: Address,
    parameters: Vec<(String, String)>,
    links: Links,
    notices: Vec<String>,
    dialog: Option<Dialog>,
    sections: Vec<Section<'a>>,
    is_folded: bool,
    has_search: bool,
    /// The currency's code, if a budget can be set.
    budget_unit: Option<&'a str>,
    pictures: Vec<Picture<'a>>,
    tally: Tally,
    /// In minor units, for the site that embeds the page.
    amount: i64,
    is_complete: bool,
    is_filled: bool,
    /// Sent with a save, so that a double click stores once.
    save_key: String,
    tax_note: Option<String>,
    /// Empty unless a shopper asked for it.
    pub footprint: Vec<Trace>,
}

struct Links {
    /// For the address bar. It names the version only once that has been replaced.
    current: String,
    /// The same without the language.
    other_language: String,
    share: String,
    undo: Option<String>,
    reset: String,
    /// To the live version, if this is another.
    newer: Option<String>,
}

impl<'a> ShopPage<'a> {
    pub fn new(
        shop: &'a ShopContext,
        audience: &'a Audience,
        address: Address,
        is_replaced: bool,
    ) -> Result<Self, OutOfBudget> {
        let words = &*audience.words;
        let page = PageContext::new(shop, words);
        let mut visit = Visit::new(&page, address)?;
        visit.address.spot = Some(visit.spot());
        let dialog = visit.ask()?;
        visit.find_cheapest();
        let (pictures, mut tally, outline) = (visit.pictures()?, visit.tally()?, page.outline());
        let (cards, state) = (CardBuilder::new(&visit), visit.view.shown());
        // Of a feature tree's options, many are one question or none.
        if page.is_tree() {
            (tally.settled, tally.option_count) = cards.progress(&outline);
        }
        let mut address = visit.address.clone();
        let asked_for = address
            .section
            .filter(|&section| outline.is_folded && section < outline.chapters.len());
        address.section = outline
            .is_folded
            .then(|| asked_for.unwrap_or_else(|| cards.current_section(&outline)));
        let focus =
            visit
                .refused
                .keys()
                .next()
                .copied()
                .or(match page.any_order || state.is_complete() {
                    true => visit.touched,
                    false => state.next_open().map(|next| next.id),
                });
        let sections = cards.sections(&outline, &address, focus)?;
        // Where picks go in order, the unfolded section follows them.
        if !page.any_order && address.section == Some(cards.current_section(&outline)) {
            address.section = None;
        }
        let (model, links) = (
            Summary::of(shop),
            Links::new(&address, &shop.url, is_replaced),
        );
        let lead = model.description.map(|text| excerpt(text, LONGEST_LEAD));
        let mut frame = Frame::new(audience, model.name);
        frame.embed = address.embed.clone();
        frame.here = links.other_language.clone();
        frame.preview = LinkPreview {
            description: model.description.map(|text| excerpt(text, LONGEST_PREVIEW)),
            image: photo(&pictures)
                .or(model.image.as_deref())
                .map(str::to_owned),
            url: Some(links.share.clone()),
        };
        Ok(Self {
            frame,
            is_lead_cut: lead.as_deref() != model.description,
            lead,
            foreign_language: foreign_language(shop, words),
            model,
            is_trial: shop.is_trial,
            parameters: address.parameters(),
            links,
            has_search: outline.is_folded || !address.search.is_empty(),
            address,
            sections,
            is_folded: outline.is_folded,
            budget_unit: page
                .takes_ceiling()
                .then(|| page.model.currency.code.as_deref().unwrap_or_default()),
            pictures,
            tally,
            amount: visit.view.total.1,
            is_complete: state.is_complete(),
            is_filled: visit.view.filled.is_some(),
            save_key: random_id(),
            tax_note: words.tax_note(&page.model.terms),
            notices: visit.notices.clone(),
            dialog,
            footprint: match audience.is_shopper && !shop.is_trial {
                true => visit.footprint(),
                false => Vec::new(),
            },
        })
    }

    fn say(&self, key: &str) -> &str {
        self.frame.words.get(key)
    }

    fn say_with(&self, key: &str, blank: &str, value: impl ToString) -> String {
        self.frame.words.with(key, blank, value)
    }

    fn progress(&self, section: &Section) -> String {
        self.frame
            .words
            .progress("section.progress", section.answered, section.asked)
    }

    fn status(&self) -> String {
        let (words, tally) = (self.frame.words, &self.tally);
        let progress = || words.progress("summary.progress", tally.settled, tally.option_count);
        tally.status.clone().unwrap_or_else(progress)
    }

    fn mark(&self, mark: &str) -> &str {
        self.say(&format!("value.{mark}"))
    }

    /// The name of each goal, its words, and whether it is the one in use.
    fn goals(&self) -> Vec<(&str, &str, bool)> {
        let is_in_use = |name| match self.address.fill {
            Some(Goal::Random(_)) => name == "random",
            goal => goal == Goal::named(name, Some(0)),
        };
        let names = Goal::NAMES
            .iter()
            .filter(|&&name| name != "cheapest" || self.tally.total.is_some());
        names
            .map(|&name| (name, self.say(&format!("fill.{name}")), is_in_use(name)))
            .collect()
    }

    fn photo(&self) -> Option<&str> {
        photo(&self.pictures)
    }

    fn has_section_links(&self) -> bool {
        !self.is_folded
            && self
                .sections
                .iter()
                .filter(|section| !section.title.is_empty())
                .count()
                > 2
    }
}

/// The address of the picture, if it is one image that nothing is drawn on.
fn photo<'p>(pictures: &'p [Picture]) -> Option<&'p str> {
    pictures.iter().find_map(Picture::plain_url)
}

fn foreign_language<'a>(shop: &'a ShopContext, words: &Words) -> Option<&'a str> {
    let translations = &shop.listing.compiled.model().0.translations;
    let is_translated = translations.dictionary_for(words.language()).is_some();
    (translations.language.as_deref()).filter(|&own| !is_translated && own != words.language())
}

impl Links {
    fn new(address: &Address, page: &str, is_replaced: bool) -> Self {
        let live = Address {
            version: None,
            ..address.clone()
        };
        let current = if is_replaced { address } else { &live };
        let in_the_bar = Address {
            spot: None,
            ..current.clone()
        };
        let reset = Address {
            spot: address.spot,
            ..address.setting()
        };
        let mut undone = address.clone();
        let has_past = undone.fill.take().is_some()
            || undone.picks.pop().is_some()
            || undone.budget.take().is_some();
        Self {
            current: in_the_bar.link(page),
            other_language: current.link_without_language(page),
            share: address.shared().link(page),
            undo: has_past.then(|| undone.link(page)),
            reset: reset.link(page),
            newer: is_replaced.then(|| live.link(page)),
        }
    }
}
