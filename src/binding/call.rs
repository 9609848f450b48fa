//! One call from the front. Its operands and results are doubles in the shared block, so that a
//! lookup of a number makes no Node-API call. `ts/native/block.ts` has the same layout.

use std::sync::atomic::Ordering::Relaxed;

use super::error::{Error, Result};
use super::js::{Arguments, Js, Value};
use super::realm::{Block, block};
use super::registry::Handle;
use super::values::Scratch;
use crate::core::{Key, Room};

const HANDLE: usize = 0;
const ANSWER: usize = 1;
/// An operand is a number, and in the next word a tag that says what it stands for.
pub const FIRST: usize = 2;
pub const SECOND: usize = 4;
/// Where a reading starts, and on return where it got to.
pub const POSITION: usize = 6;
pub const COUNT: usize = 7;
/// What else a function takes or gives.
pub const THIRD: usize = 8;
pub const FOURTH: usize = 9;
const BATCH: usize = 512;
pub const MAX_BATCH: usize = 512;

const NUMBER: f64 = 0.0;
const INT: f64 = 1.0;
const TICKET: f64 = 2.0;

/// Never a member.
const HOLE: f64 = -0.0;
/// The most values that one batch passes as arguments.
const MAX_VALUES: usize = 256;
/// A batch ends once its strings come to this, so that reading ahead cannot fill the JS heap.
const MAX_VALUE_BYTES: usize = 1 << 16;

#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub js: Js<'a>,
    arguments: Arguments<'a>,
    block: &'a Block,
}

impl<'a> Call<'a> {
    #[inline(always)]
    pub fn new(js: Js<'a>, arguments: Arguments<'a>) -> Result<Self> {
        Ok(Self { js, arguments, block: block(js)? })
    }

    #[inline(always)]
    fn get(self, word: usize) -> f64 {
        f64::from_bits(self.block[word].load(Relaxed))
    }

    #[inline(always)]
    pub fn set(self, word: usize, number: f64) {
        self.block[word].store(number.to_bits(), Relaxed);
    }

    #[inline(always)]
    pub fn answer(self, answer: impl Into<f64>) -> Result<Value<'a>> {
        self.set(ANSWER, answer.into());
        Ok(Value::NOTHING)
    }

    #[inline(always)]
    pub fn whole(self, word: usize) -> Result<u64> {
        let number = self.get(word);
        let whole = number as i64;
        if whole < 0 || whole as f64 != number {
            return Err(&Error::Range(c"nanoset: expected a whole number, 0 or more"));
        }
        Ok(whole as u64)
    }

    fn at_most(self, word: usize, most: usize) -> Result<usize> {
        let count = usize::try_from(self.whole(word)?).ok().filter(|&count| count <= most);
        count.ok_or(&Error::Range(c"nanoset: the count is past the block's end"))
    }

    pub fn count(self) -> Result<usize> {
        self.at_most(COUNT, MAX_BATCH)
    }

    pub fn position(self) -> Result<usize> {
        Ok(usize::try_from(self.whole(POSITION)?).unwrap_or(usize::MAX))
    }

    #[inline(always)]
    pub fn handle(self) -> Handle {
        self.handle_in(HANDLE)
    }

    #[inline(always)]
    pub fn handle_in(self, word: usize) -> Handle {
        Handle::from_number(self.get(word))
    }

    #[inline(always)]
    fn has_tag(self, operand: usize, tag: f64) -> bool {
        self.block[operand + 1].load(Relaxed) == tag.to_bits()
    }

    #[inline(always)]
    pub fn int(self, operand: usize) -> Option<i32> {
        self.has_tag(operand, INT).then(|| self.get(operand) as i32)
    }

    #[inline(always)]
    pub fn key<'k>(self, operand: usize, scratch: &'k mut Option<Scratch>) -> Result<Key<'k>> {
        if let Some(int) = self.int(operand) {
            Ok(Key::Int(int))
        } else if self.has_tag(operand, NUMBER) {
            Ok(Key::number(self.get(operand)))
        } else {
            self.other_key(operand, scratch)
        }
    }

    /// With any other tag, the operand is the JS argument in the same position.
    #[inline(never)]
    fn other_key<'k>(self, operand: usize, scratch: &'k mut Option<Scratch>) -> Result<Key<'k>> {
        let index = (operand - FIRST) / 2;
        match self.get(operand + 1) {
            TICKET => Key::ticket(self.whole(operand)?)
                .ok_or(&Error::Range(c"nanoset: the ticket is out of range")),
            _ => self.js.key_of(self.arguments.fetch()?[index], scratch),
        }
    }

    /// Answers with its count.
    pub fn put_room(self, room: Room) -> Result<Value<'a>> {
        self.set(SECOND, room.above);
        self.set(THIRD, room.ints_only.into());
        self.set(FOURTH, room.ascends.into());
        self.answer(room.count as f64)
    }

    /// The `COUNT` words of the batch.
    pub fn batch(self, room: &mut [u64; MAX_BATCH]) -> Result<&[u64]> {
        let words = &mut room[..self.count()?];
        words.iter_mut().zip(&self.block[BATCH..]).for_each(|(to, word)| *to = word.load(Relaxed));
        Ok(words)
    }

    /// Fills the batch, and answers with the number of words.
    pub fn put_words(self, words: impl Iterator<Item = u64>) -> Result<Value<'a>> {
        let stores =
            self.block[BATCH..].iter().zip(words).map(|(to, word)| to.store(word, Relaxed));
        self.answer(stores.count() as f64)
    }

    /// As `put_members`, and several times as fast.
    pub fn put_ints(self, ints: &[i32]) -> Result<usize> {
        let ints = &ints[..self.count()?.min(ints.len())];
        self.put_words(ints.iter().map(|&int| f64::from(int).to_bits())).map(|_| ints.len())
    }

    /// Fills the batch with up to `COUNT` members or holes. For each member that is no number it
    /// holds NaN, and the `Others` hold the value.
    #[inline]
    pub fn put_members<'k>(
        self,
        members: impl Iterator<Item = Option<Key<'k>>>,
        others: &mut Others<'a>,
    ) -> Result<usize> {
        let (mut len, mut bytes) = (0, 0);
        for member in members.take(self.count()?) {
            let number = member.map_or(Some(HOLE), Key::as_number).unwrap_or(f64::NAN);
            self.set(BATCH + len, number);
            len += 1;
            if let Some(key) = member.filter(|_| number.is_nan()) {
                others.push(self.js.value_of(key)?);
                bytes += if let Key::Bytes(_, payload) = key { payload.len() } else { 0 };
                if others.len == MAX_VALUES || bytes > MAX_VALUE_BYTES {
                    break;
                }
            }
        }
        self.answer(len as f64)?;
        Ok(len)
    }

    /// Returns `pack(...others)`, where `pack` is the second argument. One call costs less than
    /// filling an array. It runs JavaScript, so the registry must not be borrowed.
    pub fn pack(self, others: &Others<'a>) -> Result<Value<'a>> {
        match &others.values {
            Some(values) => self.js.call(self.arguments.fetch()?[1], &values[..others.len]),
            None => Ok(Value::NOTHING),
        }
    }
}

#[derive(Default)]
pub struct Others<'a> {
    values: Option<[Value<'a>; MAX_VALUES]>,
    len: usize,
}

impl<'a> Others<'a> {
    fn push(&mut self, value: Value<'a>) {
        self.values.get_or_insert([Value::NOTHING; MAX_VALUES])[self.len] = value;
        self.len += 1;
    }
}
