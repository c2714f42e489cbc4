//! A file's words, one after the other. Line breaks mean nothing, but they help to find a fault.

use crate::format::notation::Notation;
use crate::model::within_limit;
use crate::{Error, Number, Result};

/// The lines that hold something, with their numbers, less comments and a title.
fn content(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.lines().map(|line| line.split(['#', '%']).next().unwrap_or_default().trim());
    let lines = (1..).zip(lines).filter(|(_, line)| !line.is_empty() && !line.starts_with("//"));
    lines.skip_while(|(_, line)| line.starts_with(char::is_alphabetic) && !line.contains(['\t', ';']))
}

fn is_keyword(word: &str) -> bool {
    word.eq_ignore_ascii_case("LAMBDA") || word.eq_ignore_ascii_case("MU")
}

/// A `.qn` file starts with a lone whole number, and the next word and the next line with numbers too.
pub(in crate::format) fn recognizes(text: &str) -> bool {
    let numeric = |c: char| c.is_ascii_digit() || "+-−".contains(c);
    let mut lines = content(text).map(|(_, line)| line);
    let mut words = lines.next().unwrap_or_default().split_whitespace();
    let goes_on = |word: &str| word.starts_with(numeric) || word.starts_with('.') || is_keyword(word);
    words.next().is_some_and(|word| word.chars().all(numeric))
        && words.all(goes_on)
        && lines.next().and_then(|line| line.split_whitespace().next()).is_none_or(goes_on)
}

#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub line: usize,
    pub text: &'a str,
}

pub(super) struct Words<'a> {
    all: Vec<Word<'a>>,
    next: usize,
    notation: Notation,
    /// About the first row that was not a line of its own. If the file then fails, the fault is likely there.
    pub first_misfit: Option<String>,
}

impl<'a> Words<'a> {
    pub fn new(text: &'a str) -> Self {
        let words_of =
            |(line, text): (usize, &'a str)| text.split_whitespace().map(move |text| Word { line, text });
        let all: Vec<Word<'a>> = content(text).flat_map(words_of).collect();
        let notation = Notation::of(all.iter().map(|word| word.text), b' ');
        Self { all, next: 0, notation, first_misfit: None }
    }

    pub fn peek(&self) -> Option<Word<'a>> {
        self.all.get(self.next).copied()
    }

    /// The words from here up to the next keyword.
    pub fn section(&self) -> impl Iterator<Item = &Word<'a>> {
        self.all[self.next..].iter().take_while(|word| !is_keyword(word.text))
    }

    /// Reads `what`, which takes the next `count` numbers.
    pub fn row<T>(
        &mut self,
        what: &str,
        count: usize,
        read: impl FnOnce(Vec<Number>) -> Result<T>,
    ) -> Result<T> {
        let line = self.peek().ok_or_else(|| Error::invalid(format!("the file ends before {what}")))?.line;
        let found = self.section().take(count).count();
        if found < count {
            let cause = format!("expected {count} numbers, but found {found}");
            return Err(Error::invalid(cause).within(what).on_line(line));
        }
        if self.first_misfit.is_none() {
            let on_line = self.section().take_while(|word| word.line == line).count();
            let misfit = format!("line {line} has {on_line} numbers for {what}, which takes {count}");
            self.first_misfit = (on_line != count).then_some(misfit);
        }
        let number =
            |word: &Word<'_>| self.notation.number(word.text).map_err(|e| e.within(what).on_line(word.line));
        let numbers = self.section().take(count).map(number).collect::<Result<_>>()?;
        self.next += count;
        read(numbers).map_err(|e| e.within(what).on_line(line))
    }

    pub fn count(&mut self, what: &str, limit: usize) -> Result<usize> {
        self.row(what, 1, |numbers| {
            let count = usize::try_from(numbers[0].count()?).unwrap_or(usize::MAX);
            within_limit(count, limit).map(|()| count)
        })
    }

    pub fn keyword(&mut self, keyword: &str) -> bool {
        let is_next = self.peek().is_some_and(|word| word.text.eq_ignore_ascii_case(keyword));
        self.next += usize::from(is_next);
        is_next
    }
}
