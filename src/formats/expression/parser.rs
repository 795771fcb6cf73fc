//! The grammar of rules. From loosest to tightest: `<->`, `->`, `or`, `and`, `not`,
//! comparisons and `in`, `+` and `-`, `*` `/` and `%`, a leading `-`.

use super::lexer::{SyntaxError, Token};
use super::syntax::{Form, Syntax};
use crate::base::text::quoted;
use crate::formats::names::Names;
use crate::model::{Number, Operator};

/// Bounds the recursion here and in everything that walks the tree.
const MAX_NESTING: usize = 2 * crate::model::MAX_DEPTH;

type Parsed = Result<Syntax, SyntaxError>;

pub(super) fn parse(tokens: &[(Token, usize)], names: &Names) -> Parsed {
    let mut parser = Parser {
        tokens,
        names,
        nesting: 0,
    };
    let syntax = parser.equivalence()?;
    match parser.peek() {
        Token::End => Ok(syntax),
        _ => Err(parser.unexpected(
            "the end of the rule",
            "join conditions with `and` or `or`, and put a name with spaces in double quotes",
        )),
    }
}

struct Parser<'a, 'n> {
    /// What is left to read; never empty, since `End` is not consumed.
    tokens: &'a [(Token, usize)],
    names: &'a Names<'n>,
    nesting: usize,
}

fn apply(operator: Operator, arguments: Vec<Syntax>) -> Syntax {
    Syntax {
        offset: arguments[0].offset,
        form: Form::Apply(operator, arguments),
    }
}

fn join(operator: Operator, mut arguments: Vec<Syntax>) -> Syntax {
    match arguments.len() {
        1 => arguments.remove(0),
        _ => apply(operator, arguments),
    }
}

impl Parser<'_, '_> {
    fn peek(&self) -> &Token {
        &self.tokens[0].0
    }

    fn is_at(&self, index: usize, text: &str) -> bool {
        match self.tokens.get(index) {
            Some((Token::Word(word), _)) => word == text,
            Some((Token::Symbol(symbol), _)) => *symbol == text,
            _ => false,
        }
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.is_at(0, text);
        if found {
            self.tokens = &self.tokens[1..];
        }
        found
    }

    fn unexpected(&self, expected: &str, hint: &str) -> SyntaxError {
        let found = match self.peek() {
            Token::Word(text) | Token::Quoted(text) => quoted(text),
            Token::Symbol(symbol) => quoted(symbol),
            Token::End => "nothing more".to_owned(),
        };
        let message = format!("expected {expected}, found {found}");
        SyntaxError::new(self.tokens[0].1, message, hint)
    }

    fn deepen(&mut self) -> Result<(), SyntaxError> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            let message = format!("the rule nests more than {MAX_NESTING} deep");
            let hint = "split it into several rules";
            return Err(SyntaxError::new(self.tokens[0].1, message, hint));
        }
        Ok(())
    }

    fn nested(&mut self, part: fn(&mut Self) -> Parsed) -> Parsed {
        self.deepen()?;
        let syntax = part(self)?;
        self.nesting -= 1;
        Ok(syntax)
    }

    fn separated(
        &mut self,
        separator: &str,
        part: impl Fn(&mut Self) -> Parsed,
    ) -> Result<Vec<Syntax>, SyntaxError> {
        let mut parts = vec![part(self)?];
        while self.eat(separator) {
            parts.push(part(self)?);
        }
        Ok(parts)
    }

    fn equivalence(&mut self) -> Parsed {
        let left = self.implication()?;
        if !self.eat("<->") {
            return Ok(left);
        }
        let offset = left.offset;
        let form = Form::Iff(Box::new([left, self.implication()?]));
        if self.is_at(0, "<->") {
            let hint = "a chain of `<->` is easily misread; write `(a <-> b) and (b <-> c)`";
            return Err(self.unexpected("brackets", hint));
        }
        Ok(Syntax { offset, form })
    }

    /// `a -> b -> c` is `a -> (b -> c)`, which is `not a or not b or c`.
    fn implication(&mut self) -> Parsed {
        let mut parts = self.separated("->", Self::disjunction)?;
        let conclusion = parts.pop();
        let premises = parts.into_iter().map(|p| apply(Operator::Not, vec![p]));
        Ok(join(Operator::Or, premises.chain(conclusion).collect()))
    }

    fn disjunction(&mut self) -> Parsed {
        Ok(join(Operator::Or, self.separated("or", Self::conjunction)?))
    }

    fn conjunction(&mut self) -> Parsed {
        Ok(join(Operator::And, self.separated("and", Self::negation)?))
    }

    fn negation(&mut self) -> Parsed {
        if self.eat("not") {
            return Ok(apply(Operator::Not, vec![self.nested(Self::negation)?]));
        }
        self.comparison()
    }

    fn comparison(&mut self) -> Parsed {
        use Operator::*;
        let left = self.sum()?;
        let negated = self.is_at(1, "in") && self.eat("not");
        if self.eat("in") {
            if !self.eat("[") {
                return Err(self.unexpected("`[`", "write `size in [S, M]`"));
            }
            let offset = left.offset;
            let form = Form::In(Box::new(left), self.items("]")?);
            let test = Syntax { offset, form };
            return Ok(if negated {
                apply(Not, vec![test])
            } else {
                test
            });
        }
        let symbols = ["==", "!=", "<", "<=", ">", ">="];
        let operators = [Equal, NotEqual, Less, AtMost, Greater, AtLeast];
        match symbols.iter().position(|symbol| self.eat(symbol)) {
            Some(index) => Ok(apply(operators[index], vec![left, self.sum()?])),
            None => Ok(left),
        }
    }

    fn items(&mut self, closing: &str) -> Result<Vec<Syntax>, SyntaxError> {
        let items = self.separated(",", |parser| parser.nested(Self::equivalence))?;
        if !self.eat(closing) {
            let hint = match self.peek() {
                Token::End => "close the list; inside { }, a formula with a comma needs quotes",
                _ => "close the list, and put a name with spaces in double quotes",
            };
            return Err(self.unexpected(&format!("`,` or `{closing}`"), hint));
        }
        Ok(items)
    }

    fn sum(&mut self) -> Parsed {
        let mut terms = vec![self.product()?];
        loop {
            if self.eat("+") {
                terms.push(self.product()?);
            } else if self.eat("-") {
                terms.push(apply(Operator::Negate, vec![self.product()?]));
            } else {
                return Ok(join(Operator::Add, terms));
            }
        }
    }

    fn product(&mut self) -> Parsed {
        let outer = self.nesting;
        let mut factors = vec![self.signed()?];
        loop {
            let operator = if self.eat("*") {
                factors.push(self.signed()?);
                continue;
            } else if self.eat("/") {
                Operator::Divide
            } else if self.eat("%") {
                Operator::Remainder
            } else {
                self.nesting = outer;
                return Ok(join(Operator::Multiply, factors));
            };
            self.deepen()?;
            let left = join(Operator::Multiply, factors);
            factors = vec![apply(operator, vec![left, self.signed()?])];
        }
    }

    fn signed(&mut self) -> Parsed {
        let offset = self.tokens[0].1;
        if !self.eat("-") {
            return self.primary();
        }
        let mut inner = self.nested(Self::signed)?;
        match &mut inner.form {
            // `-1` stays one name, because it may be a value's id.
            Form::Name { text, quoted } if !*quoted && is_unsigned_number(text) => {
                text.insert(0, '-');
                Ok(Syntax { offset, ..inner })
            }
            _ => Ok(apply(Operator::Negate, vec![inner])),
        }
    }

    fn primary(&mut self) -> Parsed {
        let offset = self.tokens[0].1;
        if self.eat("(") {
            let inner = self.nested(Self::equivalence)?;
            if !self.eat(")") {
                return Err(self.unexpected("`)`", "close each bracket that is opened"));
            }
            return Ok(inner);
        }
        let (text, quoted) = self.path()?;
        let form = if !quoted && self.eat("(") {
            Form::Call(text, self.items(")")?)
        } else if self.eat(".") {
            let form = Form::Name { text, quoted };
            Form::Attribute(Box::new(Syntax { offset, form }), self.name()?.0)
        } else {
            Form::Name { text, quoted }
        };
        Ok(Syntax { offset, form })
    }

    /// A name, with what follows it in `extras[rails]` and `shelf[2].wood`.
    fn path(&mut self) -> Result<(String, bool), SyntaxError> {
        let (mut text, quoted) = self.name()?;
        while self.names.has_kinds && self.eat("[") {
            let (is_module, (index, _)) = (self.names.is_module_name(&text), self.name()?);
            if !self.eat("]") {
                let hint =
                    "write `extras[rails]` or `shelf[2].wood`, with an odd name in double quotes";
                return Err(self.unexpected("`]`", hint));
            }
            text.extend(["[", &index, "]"]);
            if is_module && index.parse::<usize>().is_ok() && self.eat(".") {
                text.extend([".", &self.name()?.0]);
            }
        }
        Ok((text, quoted))
    }

    fn name(&mut self) -> Result<(String, bool), SyntaxError> {
        let name = match self.peek() {
            Token::Quoted(text) => (text.clone(), true),
            Token::Word(text) if !matches!(&**text, "and" | "or" | "not" | "in") => {
                (text.clone(), false)
            }
            _ => {
                let hint =
                    "write it like `frame == carbon` or `width * 2`; odd names go in double quotes";
                return Err(self.unexpected("a name or a number", hint));
            }
        };
        self.tokens = &self.tokens[1..];
        Ok(name)
    }
}

fn is_unsigned_number(text: &str) -> bool {
    !text.starts_with('-') && Number::parse(text).is_some()
}
