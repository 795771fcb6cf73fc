//! The best set of a wider BFR, against a trial of every subset of the values.

use super::tests::{bfr_mode, check_report};
use crate::csp::{Domains, Network, bits};
use crate::engine::bfr::{Nogood, Walk};
use crate::oracle::{
    Case, Product, for_each_binary_case, for_each_parity_case, for_each_wide_case,
};
use crate::{Online, Settings};

fn is_backtrack_free(network: &Network, online: Online, prefix: &[u32]) -> bool {
    let mut walk = Walk::new(network, online);
    prefix.iter().for_each(|&value| walk.pick(value));
    let goes_on = |value| is_backtrack_free(network, online, &[prefix, &[value]].concat());
    walk.next().is_none() || walk.offer().count() > 0 && walk.offer().all(goes_on)
}

/// With `has_pairs`, every pair of values that no product has is recorded.
fn is_a_bfr(
    case: &Case,
    kept: &Domains,
    products: &[Product],
    has_pairs: bool,
    online: Online,
) -> bool {
    let mut network = case.network(kept);
    for (one, other) in kept
        .picks()
        .flat_map(|one| kept.picks().map(move |other| (one, other)))
    {
        let has_both = |product: &Product| product[one.0] == one.1 && product[other.0] == other.1;
        if has_pairs && one.0 < other.0 && !products.iter().any(has_both) {
            network.push(Nogood(vec![(one.0, vec![one.1]), (other.0, vec![other.1])]).mdd(kept));
        }
    }
    is_backtrack_free(&network, online, &[])
}

/// The most products that one set can keep.
fn most_kept(case: &Case, settings: &Settings) -> usize {
    let sellable = case.values_of(&case.products);
    let values = Vec::from_iter(sellable.picks().filter(|pick| !sellable.is_fixed(pick.0)));
    let mut subsets = Vec::from_iter((0..1_u64 << values.len()).filter_map(|lacking| {
        let mut kept = sellable.clone();
        bits(lacking).for_each(|index| kept.remove(values[index].0, values[index].1));
        let products = kept
            .variables()
            .all(|option| !kept.is_empty(option))
            .then(|| case.products_within(&kept))?;
        (case.values_of(&products) == kept).then_some((products.len(), kept, products))
    }));
    subsets.sort_by_key(|&(gain, ..)| std::cmp::Reverse(gain));
    let mut subsets = subsets.iter();
    let best = subsets.find(|(_, kept, products)| {
        is_a_bfr(
            case,
            kept,
            products,
            settings.arity == Some(2),
            settings.online,
        )
    });
    best.unwrap().0
}

/// Whether it has products, and few enough values to try every subset.
fn is_fit(case: &Case) -> bool {
    let sellable = case.values_of(&case.products);
    !case.products.is_empty()
        && sellable
            .picks()
            .filter(|pick| !sellable.is_fixed(pick.0))
            .count()
            <= 14
}

#[test]
fn branch_and_bound_finds_the_best_set_under_each_arity_and_look_ahead() {
    let widths = [
        (1, Online::ForwardChecking),
        (1, Online::Mac),
        (2, Online::None),
        (2, Online::ForwardChecking),
        (2, Online::Mac),
    ];
    let mut gains = widths.map(|_| 0);
    let mut test = |case: &mut Case| {
        for (&(arity, online), gains) in widths.iter().zip(&mut gains).filter(|_| is_fit(case)) {
            let probing = Settings {
                arity: Some(arity),
                online,
                probes: 0,
                ..bfr_mode()
            };
            let probed = check_report(case, &case.compile(&probing).unwrap());
            if probed == case.products.len() {
                continue;
            }
            let best = Settings {
                best: true,
                ..probing
            };
            let compiled = case.compile(&best).unwrap();
            assert!(!compiled.report().cut_short);
            let kept = check_report(case, &compiled);
            assert_eq!(kept, most_kept(case, &best), "{best:?}");
            *gains += usize::from(kept > probed);
        }
    };
    for_each_wide_case(180, &mut test);
    for_each_binary_case(100, &mut test);
    for_each_parity_case(30, &mut test);
    assert!(gains.iter().all(|&cases| cases > 0), "{gains:?}");
}

#[test]
fn with_several_sets_branch_and_bound_is_never_worse_than_probing() {
    let mut gains = 0;
    for_each_wide_case(90, |case| {
        let probing = Settings {
            sets: Some(2),
            probes: 0,
            ..bfr_mode()
        };
        let Some(probed) = case.compile(&probing) else {
            return;
        };
        let best = case
            .compile(&Settings {
                best: true,
                ..probing
            })
            .unwrap();
        let [before, after] = [&probed, &best].map(|compiled| check_report(case, compiled));
        assert!(
            after >= before && !best.report().cut_short,
            "{before}, {after}"
        );
        gains += usize::from(after > before);
    });
    assert!(gains > 5, "{gains}");
}
