//! Gets a quote its one order.
//!
//! Neither platform takes an idempotency key for an order. So each request is noted in the
//! catalogue before it goes out, only one replica can note it, and the order carries a mark. After
//! a request whose effect is unknown, the next goes out only once the shop has had the time to
//! finish and still has no order with that mark.

use std::time::Duration;

use super::connection::Connection;
use super::failure::{AFTERMATH, Failure, Kind, TIME_LIMIT};
use super::order::{Order, Trace};
use super::purchase::Purchase;
use crate::server::catalog::{CatalogError, Checkout, Doubt, Stage};

const PAUSE: Duration = Duration::from_millis(500);
/// For a shop's lists to show what it has just made.
const TIME_TO_SHOW: Duration = Duration::from_secs(2);

/// Why a shopper is not sent on. What the shop said is for admins alone.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("no shop is connected")]
    NoCheckout,
    #[error("this quote has nothing to pay")]
    NoPrice,
    #[error("this quote no longer holds")]
    Expired,
    #[error("this product is sold out")]
    SoldOut,
    #[error("this quote has been ordered")]
    Ordered,
    #[error("the seller has cancelled the order")]
    Closed,
    #[error("the shop's order does not agree with the quote; please ask the seller")]
    Disagreement,
    #[error("the shop did not take the order; try again later")]
    ShopFailed,
    #[error("the shop has not answered yet; ask again")]
    Pending,
    #[error("the database cannot be reached; try again later")]
    Storage,
}

impl From<CatalogError> for Refusal {
    fn from(error: CatalogError) -> Self {
        match error {
            // Its model was withdrawn, or it was deleted meanwhile.
            CatalogError::Missing { .. } => Self::Expired,
            _ => {
                tracing::error!(%error);
                Self::Storage
            }
        }
    }
}

/// The address to pay at.
pub(super) type Outcome = Result<String, Refusal>;

/// What follows without asking the shop, if anything does.
pub(super) fn known_outcome(checkout: &Checkout) -> Option<Outcome> {
    match checkout.stage {
        Stage::Open => checkout.url.clone().map(Ok),
        Stage::Awaited | Stage::Paid => Some(Err(Refusal::Ordered)),
        Stage::Closed => Some(Err(Refusal::Closed)),
        Stage::Starting | Stage::Refused => None,
    }
}

impl Connection {
    /// It stops waiting for others after `patience`, but sees a request of its own through.
    pub async fn place(&self, purchase: &Purchase, patience: Duration) -> Outcome {
        let (start, shop) = (tokio::time::Instant::now(), self.platform.address());
        loop {
            let checkout = self.catalog.begin_checkout(&purchase.quote, shop).await?;
            if let Some(outcome) = known_outcome(&checkout) {
                return outcome;
            }
            match self.step(purchase, &checkout).await {
                Ok(Step::Done) => {
                    let checkout = self.catalog.checkout(&purchase.quote).await?;
                    let outcome = checkout.as_ref().and_then(known_outcome);
                    return outcome.unwrap_or(Err(Refusal::Disagreement));
                }
                Ok(Step::Wait) if start.elapsed() > patience => return Err(Refusal::Pending),
                Ok(Step::Wait) => tokio::time::sleep(PAUSE + start.elapsed() / 10).await,
                Err(Setback::Storage(error)) => return Err(error.into()),
                Err(Setback::Shop(Failure { reason, kind })) => {
                    tracing::warn!(configuration = purchase.quote, reason, "a checkout failed");
                    self.catalog
                        .note_checkout_problem(&checkout, &reason)
                        .await?;
                    return Err(match kind {
                        Kind::SoldOut => Refusal::SoldOut,
                        _ => Refusal::ShopFailed,
                    });
                }
            }
        }
    }

    async fn step(&self, purchase: &Purchase, checkout: &Checkout) -> Result<Step, Setback> {
        if checkout.shop != self.platform.address() {
            let reason = "it was begun in another shop; look there, then start again";
            return Err(Failure::new(Kind::Refused, reason).into());
        }
        if let Some(id) = &checkout.order {
            // The seller may have put it right since.
            let gone = || Failure::new(Kind::Refused, "its order was deleted; start again");
            return match self.platform.order(purchase, id).await {
                Ok(order) => {
                    self.settle(purchase, checkout, order.ok_or_else(gone)?)
                        .await
                }
                // The disagreement stands, and is what the admin needs to see.
                Err(_) => Ok(Step::Done),
            };
        }
        if let Some(doubt) = checkout.doubt {
            // Absence counts only in a search that began after the shop had finished.
            let is_over = doubt.until <= jiff::Timestamp::now();
            let (mark, since) = (&*checkout.mark, doubt.since);
            match self.platform.find(purchase, &Trace { mark, since }).await {
                // WooCommerce lists an order before it has added it up.
                Ok(Some(order)) if is_over || order.payment_url(purchase).is_ok() => {
                    return self.settle(purchase, checkout, order).await;
                }
                _ if !is_over => return Ok(Step::Wait),
                Ok(_) => {}
                // Where orders cannot be listed, the shop's own error is all there is to go by.
                Err(failure) if failure.kind == Kind::Unsupported && doubt.was_answered => {}
                Err(failure) => return Err(failure.into()),
            }
        }
        self.create(purchase, checkout).await
    }

    async fn create(&self, purchase: &Purchase, checkout: &Checkout) -> Result<Step, Setback> {
        let draft = self.platform.draft(purchase, &checkout.mark).await?;
        let since = (checkout.doubt).map_or_else(jiff::Timestamp::now, |doubt| doubt.since);
        let doubt = |lasting: Duration, was_answered| Doubt {
            since,
            until: jiff::Timestamp::now() + lasting,
            was_answered,
        };
        let in_flight = doubt(TIME_LIMIT + AFTERMATH, false);
        if !self.catalog.claim_checkout(checkout, in_flight).await? {
            return Ok(Step::Wait);
        }
        // The claim must outlast every request that is made under it.
        let created =
            tokio::time::timeout(TIME_LIMIT, self.platform.create(purchase, &draft)).await;
        let late = || Failure::new(Kind::Unanswered(AFTERMATH), "there was no answer in time");
        match created.unwrap_or_else(|_| Err(late())) {
            Ok(mut order) => {
                order.note = order.note.or(draft.note.map(str::to_owned));
                self.settle(purchase, checkout, order).await
            }
            Err(failure) => {
                let left = match failure.kind {
                    Kind::Unanswered(lasting) => Some(doubt(lasting, false)),
                    Kind::Garbled => Some(doubt(TIME_TO_SHOW, true)),
                    Kind::Refused | Kind::Unsupported | Kind::SoldOut => checkout.doubt,
                };
                self.catalog.release_checkout(checkout, left).await?;
                Err(failure.during("making the order").into())
            }
        }
    }

    async fn settle(
        &self,
        purchase: &Purchase,
        checkout: &Checkout,
        order: Order,
    ) -> Result<Step, Setback> {
        let (configuration, id) = (&*purchase.quote, &*order.id);
        let (url, problem) = match (order.payment_url(purchase), order.note.clone()) {
            (Ok(url), note) => {
                tracing::info!(configuration, order = id, "an order is ready to be paid");
                (Some(url), note)
            }
            (Err(reason), note) => {
                tracing::warn!(configuration, order = id, reason, "an order was held back");
                let both = note.map(|note| format!("{reason}; {note}"));
                (None, both.or(Some(reason)))
            }
        };
        (self
            .catalog
            .note_order(checkout, id, url, problem.as_deref()))
        .await?;
        Ok(Step::Done)
    }
}

enum Step {
    /// The catalogue has the order.
    Done,
    /// A request for it is under way, here or elsewhere.
    Wait,
}

#[derive(Debug, thiserror::Error)]
enum Setback {
    #[error(transparent)]
    Shop(#[from] Failure),
    #[error(transparent)]
    Storage(#[from] CatalogError),
}
