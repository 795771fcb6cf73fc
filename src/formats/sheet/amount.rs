//! Prices as people write them: `1.249,90 €`, `$1,249.90`, `CHF 1'249.–`.

use super::grid::{Entry, EntryType};
use crate::base::text::quoted;
use crate::formats::faults::Fault;
use crate::model::{Currency, MAX_AMOUNT, Number};

/// Each sign with the currencies that use it. The first is assumed where none is given.
const SIGNS: &[(&str, &[&str])] = &[
    ("€", &["EUR"]),
    ("£", &["GBP", "EGP"]),
    (
        "$",
        &[
            "USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN", "ARS", "CLP", "COP", "TWD",
        ],
    ),
    ("¥", &["JPY", "CNY"]),
    ("￥", &["JPY", "CNY"]),
    ("円", &["JPY"]),
    ("kr", &["SEK", "NOK", "DKK", "ISK"]),
    ("Fr", &["CHF"]),
    ("US$", &["USD"]),
    ("C$", &["CAD"]),
    ("CA$", &["CAD"]),
    ("A$", &["AUD"]),
    ("AU$", &["AUD"]),
    ("NZ$", &["NZD"]),
    ("HK$", &["HKD"]),
    ("NT$", &["TWD"]),
    ("MX$", &["MXN"]),
    ("S$", &["SGD"]),
    ("R$", &["BRL"]),
    ("₹", &["INR"]),
    ("₩", &["KRW"]),
    ("₺", &["TRY"]),
    ("₽", &["RUB"]),
    ("₪", &["ILS"]),
    ("zł", &["PLN"]),
    ("Kč", &["CZK"]),
    ("Ft", &["HUF"]),
];
/// Three capitals may as well be `NET` or `MAX`, so only these are taken for a currency unasked.
const CODES: &[&str] = &[
    "AED", "BGN", "BHD", "IDR", "JOD", "KWD", "MYR", "NGN", "OMR", "PHP", "RON", "SAR", "THB",
    "TND", "UAH", "VND", "ZAR",
];
const BLANKS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// How the prices of one file are written.
pub(crate) struct Money {
    pub currency: Currency,
    /// The decimal mark, if some prices show it and none shows another.
    mark: Option<char>,
    /// Set where a sign stands for several currencies, or a format adds words such as `ct`.
    pub warning: Option<String>,
}

struct Written<'a> {
    is_negative: bool,
    digits: &'a str,
    sign: &'a str,
}

/// The currencies that a sign or a code may mean; none if it is neither.
fn currencies(sign: &str) -> &'static [&'static str] {
    let mut codes = SIGNS.iter().flat_map(|(_, codes)| *codes).chain(CODES);
    let of_sign = SIGNS
        .iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(sign))
        .map(|found| found.1);
    of_sign
        .or_else(|| {
            codes
                .find(|code| code.eq_ignore_ascii_case(sign))
                .map(std::slice::from_ref)
        })
        .unwrap_or_default()
}

/// The currency among the words of a heading or a number format, such as `€/m`.
pub(crate) fn sign_in(text: &str) -> Option<&str> {
    let is_between = |c: char| c.is_whitespace() || "()（）[]/_,.+-".contains(c);
    let words = text
        .split(is_between)
        .chain(text.matches(['€', '£', '$', '¥', '₹']));
    // Forints are `Ft`, and feet are `ft`.
    words
        .filter(|word| !matches!(*word, "" | "ft"))
        .find(|word| !currencies(word).is_empty())
}

impl<'a> Written<'a> {
    fn of(text: &'a str) -> Option<Self> {
        let bracketed = text
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'));
        let text = bracketed.unwrap_or(text);
        let (mut start, end) = (
            text.find(|c: char| c.is_ascii_digit())?,
            text.rfind(|c: char| c.is_ascii_digit())? + 1,
        );
        // In `Fr.5` the point belongs to the sign, and in `$.50` to the number.
        if text[..start]
            .strip_suffix(['.', ','])
            .is_some_and(|rest| !rest.ends_with(char::is_alphabetic))
        {
            start -= 1;
        }
        let (before, after) = (text[..start].trim(), &text[end..]);
        let after = after
            .strip_prefix(['.', ','])
            .map_or(after, |rest| rest.trim_start_matches(['-', '–', '—']))
            .trim();
        let minus = before
            .strip_prefix(['-', '−', '–'])
            .or(before.strip_suffix(['-', '−', '–']));
        let before = minus.unwrap_or(before.trim_start_matches('+')).trim();
        (before.is_empty() || after.is_empty()).then(|| Self {
            is_negative: bracketed.is_some() || minus.is_some(),
            digits: &text[start..end],
            sign: if before.is_empty() { after } else { before }.trim_end_matches('.'),
        })
    }

    /// The decimal mark that the digits show by themselves. `1,234` shows none.
    fn mark(&self) -> Option<char> {
        let at = self.digits.rfind(['.', ','])?;
        let (whole, last) = (&self.digits[..at], char::from(self.digits.as_bytes()[at]));
        let may_group =
            self.digits.len() - at == 4 && (1..=3).contains(&at) && !whole.starts_with('0');
        match whole.contains(last) {
            true => Some(if last == '.' { ',' } else { '.' }),
            false => (!may_group).then_some(last),
        }
    }
}

impl Money {
    /// The currency of a heading such as `Price (EUR)`. `$` and `kr` each stand for several.
    pub fn named_beyond_doubt<'a>(
        mut headings: impl Iterator<Item = Entry<'a>>,
    ) -> Option<Currency> {
        match currencies(headings.find_map(|heading| sign_in(heading.text))?) {
            [only] => Currency::from_code(only),
            _ => None,
        }
    }

    /// `headings` may name the currency, as in `Price (EUR)`.
    pub fn survey<'a>(
        given: Option<Currency>,
        headings: impl Iterator<Item = Entry<'a>>,
        prices: impl Iterator<Item = Entry<'a>>,
    ) -> Self {
        let mut sign = headings.filter_map(|heading| sign_in(heading.text)).next();
        let (mut has_point, mut has_comma) = (false, false);
        let mut worded = None;
        for shown in prices {
            let entry = shown.as_amount();
            let has_words =
                || shown.text.contains(char::is_alphabetic) && entry.text == shown.bare().text;
            if worded.is_none() && !shown.stored.is_empty() && has_words() {
                worded = Some(format!(
                    "row {}: the price that is shown as {} is taken for {}",
                    entry.position.line,
                    quoted(shown.text),
                    entry.text
                ));
            }
            let Some(written) = Written::of(entry.text) else {
                continue;
            };
            if sign.is_none() && !written.sign.is_empty() && !currencies(written.sign).is_empty() {
                sign = Some(written.sign);
            }
            let mark = written.mark().filter(|_| entry.kind == EntryType::Text);
            (has_point, has_comma) = (
                has_point || mark == Some('.'),
                has_comma || mark == Some(','),
            );
        }
        let meant = sign
            .filter(|_| given.is_none())
            .map(|sign| (sign, currencies(sign)));
        Self {
            currency: given
                .or_else(|| Currency::from_code(meant?.1[0]))
                .unwrap_or_default(),
            mark: (has_point != has_comma).then_some(if has_point { '.' } else { ',' }),
            warning: meant
                .filter(|&(sign, codes)| codes.len() > 1 && sign != "£")
                .map(|(sign, codes)| {
                    format!(
                        "{} is taken for {}; set the currency if it is another",
                        quoted(sign),
                        codes[0]
                    )
                })
                .into_iter()
                .chain(worded)
                .reduce(|one, other| format!("{one}; {other}")),
        }
    }

    /// In minor units.
    pub fn read(&self, entry: Entry) -> Result<i64, Fault> {
        let entry = entry.as_amount();
        let refuse = |what: &str, hint: &str| {
            entry.fault(format!("the price {} {what}", quoted(entry.text)), hint)
        };
        let malformed = || match entry.kind {
            _ if entry.text.is_empty() => {
                entry.fault("the price is missing", "write 0 if it costs nothing")
            }
            EntryType::Date => refuse(
                "is a date",
                "format the column as numbers, and type the price again",
            ),
            _ => refuse("is not an amount", "write it like 1249.90 or 1.249,90 €"),
        };
        // A narrow column is saved as it is shown: `1.9E+01`. A bare `1E5` is more likely a code.
        let spelt_out = (entry.text.contains(['e', 'E']) && entry.text.contains('.'))
            .then(|| Number::parse_scientific(entry.text)?.to_decimal());
        if let Some(text) = &spelt_out.flatten() {
            return self.read(Entry {
                text,
                kind: EntryType::Number,
                ..entry
            });
        }
        let written = Written::of(entry.text).ok_or_else(malformed)?;
        let code = self.currency.code.as_deref().unwrap_or_default();
        if !written.sign.is_empty()
            && !written.sign.eq_ignore_ascii_case(code)
            && !currencies(written.sign).contains(&code)
        {
            return Err(match currencies(written.sign) {
                [] => malformed(),
                _ => refuse(
                    &format!("is not in {code}"),
                    "give all prices in one currency",
                ),
            });
        }
        let decimals = self.currency.decimals as usize;
        let mark = match (
            entry.kind,
            written.mark(),
            written.digits.chars().find(|c| matches!(c, '.' | ',')),
        ) {
            (EntryType::Number, ..) | (_, _, None) => '.',
            (_, Some(mark), _) => mark,
            (_, None, Some(only)) => match self.mark {
                Some(mark) if mark != only || decimals >= 3 => mark,
                None if decimals == 0 => {
                    if only == '.' {
                        ','
                    } else {
                        '.'
                    }
                }
                _ => {
                    let hint = format!(
                        "write {} for the larger amount",
                        written.digits.replace(only, "")
                    );
                    return Err(refuse(
                        &format!("is ambiguous: `{only}` may mark thousands or decimals"),
                        &hint,
                    ));
                }
            },
        };
        let (whole, fraction) = written
            .digits
            .split_once(mark)
            .unwrap_or((written.digits, ""));
        let groups = whole.split(|c: char| BLANKS.contains(&c) || matches!(c, '.' | ','));
        let count = groups.clone().count();
        // India groups by two, ahead of the last three digits.
        let is_grouped = groups
            .clone()
            .enumerate()
            .all(|(index, group)| match group.len() {
                length if index == 0 => count == 1 || (1..=3).contains(&length),
                length => length == 3 || length == 2 && index + 1 < count,
            });
        if !is_grouped
            || !groups
                .clone()
                .chain([fraction])
                .flat_map(str::bytes)
                .all(|byte| byte.is_ascii_digit())
        {
            return Err(malformed());
        }
        if fraction.trim_end_matches('0').len() > decimals {
            return Err(refuse(
                "has too many decimals",
                &format!("round it to {decimals}"),
            ));
        }
        let mut digits = groups.flat_map(str::bytes).chain(
            fraction
                .bytes()
                .chain(std::iter::repeat(b'0'))
                .take(decimals),
        );
        let units = digits.try_fold(0, |units, digit| {
            Some(10 * units + i64::from(digit - b'0')).filter(|&units| units <= MAX_AMOUNT)
        });
        let units = units.ok_or_else(|| refuse("is too large", "stay below 2^53 minor units"))?;
        Ok(if written.is_negative { -units } else { units })
    }
}
