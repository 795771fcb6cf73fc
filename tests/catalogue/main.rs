//! The admin API and the storage behind it, through the real binary. Each test runs on SQLite and
//! on a PostgreSQL cluster of its own, and is reported as ignored where that is not installed.

mod admins;
mod bounds;
mod checkout;
#[path = "../common/mod.rs"]
mod common;
mod connecting;
mod crashes;
mod demand;
mod forms;
mod health;
mod imports;
mod jobs;
mod mail;
mod one_order;
mod paying;
mod quotes;
mod receivers;
mod replicas;
mod saved;
mod selling;
mod stock;
mod store;
mod stored;
mod versions;
mod webhooks;
mod woocommerce;

use libtest_mimic::{Arguments, Trial};
use serde_json::{Value, json};
use store::Store;

const BIKE: &str = include_str!("../fixtures/bike.yaml");
/// One BFR keeps half of it, so probing never finds a reason to stop.
const XYZ: &str = include_str!("../../models/xyz.yaml");

type Test = (&'static str, fn(&Store));

macro_rules! tests {
    ($($test:path),* $(,)?) => { [$((stringify!($test), $test as fn(&Store))),*] };
}

const ON_BOTH: &[Test] = &tests![
    crashes::fifty_kills_lose_nothing_that_was_acknowledged,
    versions::a_draft_is_invisible_until_it_is_published,
    versions::a_faulty_upload_is_refused_at_its_line,
    versions::rolling_back_and_archiving_delete_nothing,
    versions::losing_products_needs_consent,
    versions::changes_name_values_prices_and_saved_configurations,
    versions::a_download_can_be_uploaded_again,
    versions::an_upload_cannot_read_the_servers_files,
    versions::an_unchanged_file_leaves_the_admins_version_live,
    versions::publishing_under_load_fails_no_request,
    forms::of_two_changes_to_one_copy_only_the_first_is_kept,
    forms::a_new_product_keeps_its_pictures_and_is_published_only_as_it_was_seen,
    forms::a_version_keeps_the_uploads_that_its_tables_name_and_no_others,
    forms::a_brand_is_kept_with_its_logo_and_a_stale_form_is_refused,
    demand::replicas_add_up_what_was_picked_blocked_and_left,
    imports::an_export_becomes_a_shop_for_each_product,
    imports::a_preview_shows_the_reading_and_the_changes_and_stores_nothing,
    imports::a_workbook_is_stored_as_it_came,
    saved::a_saved_configuration_is_frozen,
    saved::one_key_stores_once,
    saved::only_a_complete_valid_configuration_is_saved,
    quotes::quantity_and_tax_are_worked_out_once,
    quotes::bad_details_are_refused_at_their_field,
    quotes::a_key_stands_for_the_quantity_and_the_contact_too,
    quotes::a_contact_is_for_admins_alone_until_it_is_deleted,
    quotes::quotes_are_listed_found_and_exported,
    webhooks::a_failure_is_shown_and_retried_under_one_id,
    checkout::a_quote_is_ordered_with_its_picks_and_without_its_contact,
    checkout::only_a_valid_quote_in_stock_can_be_paid_for,
    checkout::an_order_that_disagrees_is_held_back,
    checkout::the_shopper_pays_what_was_quoted_with_tax,
    checkout::payment_marks_the_quote_as_ordered,
    checkout::an_export_orders_its_real_variant_and_follows_its_stock,
    one_order::clicks_on_two_replicas_share_it_and_delay_nobody_else,
    one_order::after_a_crash_the_order_is_waited_for_and_found,
    one_order::a_failure_is_explained_to_admins_and_can_be_tried_again,
    one_order::a_lost_order_that_cannot_be_looked_for_is_not_made_again,
    jobs::a_result_is_what_the_command_prints,
    jobs::a_job_can_be_cancelled_and_keeps_to_its_limits,
    jobs::a_worker_that_dies_fails_only_its_job,
    jobs::an_interrupted_job_is_taken_up_again,
    stock::a_value_goes_from_every_version_with_what_depends_on_it,
    stock::a_faulty_list_changes_nothing,
    stock::the_latest_word_wins_of_an_export_and_a_list,
    stored::a_backup_restores_everything,
    stored::the_first_format_opens_whole,
    stored::the_fourth_format_opens_whole,
    stored::the_seventh_format_opens_whole,
    stored::the_tenth_format_opens_whole,
    admins::every_operation_in_the_openapi_document_admits_just_its_role,
    admins::a_revoked_token_and_its_sessions_end_at_once,
    admins::each_change_is_recorded_under_its_tokens_name,
    bounds::a_large_quote_comes_back_whole_and_its_bytes_are_limited,
    bounds::only_old_quotes_that_led_to_nothing_expire_and_only_when_asked,
    bounds::every_list_can_be_taken_by_the_page,
    health::a_database_that_refuses_writes_is_reported_before_anybody_saves,
    health::a_damaged_compiled_file_is_reported_and_rebuilt_as_it_was,
    health::starting_with_the_model_file_mends_its_compiled_one,
];

const ON_BOTH_WITH_PYTHON: &[Test] = &tests![
    webhooks::fifty_kills_lose_no_webhook,
    webhooks::a_save_and_an_order_are_each_told_once,
    mail::both_get_mail_while_the_webhook_hangs,
    mail::copies_to_shoppers_are_limited,
    mail::a_refusal_is_explained_without_the_address_or_the_password,
];

const ON_POSTGRES: &[Test] = &tests![
    webhooks::replicas_leave_a_slow_attempt_to_the_one_that_makes_it,
    replicas::two_give_the_same_answers_and_run_each_job_once,
    replicas::one_finishes_the_job_of_another_that_is_killed,
    stock::another_replica_follows_and_never_saves_what_is_sold_out,
    replicas::with_the_database_away_models_are_served_and_writes_fail_clearly,
    connecting::a_url_connects_where_psql_does,
    connecting::a_server_that_is_serializable_by_default_fails_no_request,
];

const THROUGH_PGBOUNCER: &[Test] = &tests![
    replicas::two_give_the_same_answers_and_run_each_job_once,
    versions::publishing_under_load_fails_no_request,
    saved::one_key_stores_once,
    stored::the_first_format_opens_whole,
    connecting::a_server_that_is_serializable_by_default_fails_no_request,
];

fn main() {
    let may_ignore = std::env::var_os("SUREFOOT_ALL_TESTS").is_none();
    let trial = |database: &str, open: fn() -> Store, &(name, test): &Test| {
        let needs_python = ON_BOTH_WITH_PYTHON.iter().any(|test| test.0 == name);
        let is_lacking = (database != "sqlite" && store::postgres_programs().is_none())
            || (database == "pgbouncer" && store::pgbouncer().is_none())
            || (needs_python && receivers::python().is_none());
        let run = move || {
            test(&open());
            Ok(())
        };
        Trial::test(format!("{database}::{name}"), run).with_ignored_flag(is_lacking && may_ignore)
    };
    let on_both = || ON_BOTH.iter().chain(ON_BOTH_WITH_PYTHON);
    let on_sqlite = on_both().map(|test| trial("sqlite", Store::sqlite, test));
    let on_postgres =
        (on_both().chain(ON_POSTGRES)).map(|test| trial("postgres", Store::postgres, test));
    let pooled = (THROUGH_PGBOUNCER.iter()).map(|test| trial("pgbouncer", Store::pooled, test));
    libtest_mimic::run(
        &Arguments::from_args(),
        on_sqlite.chain(on_postgres).chain(pooled).collect(),
    )
    .exit();
}

/// The bike with another base price, by which a test tells its versions apart.
fn bike_at(euros: u64) -> String {
    BIKE.replace("649", &euros.to_string())
}

/// Picks that complete the bike, for 979.90 more than its base price.
fn carbon() -> String {
    json!({"picks": common::server::picks(&[("frame", "carbon")])}).to_string()
}

/// Compile settings under which `XYZ` takes this long.
fn lasting(seconds: u64) -> Value {
    json!({"probes": 1_u64 << 50, "time_limit": seconds, "publish": true, "accept_loss": true})
}
