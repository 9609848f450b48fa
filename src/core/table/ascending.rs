//! Searching and merging numbers that are in ascending order, and so need no index.

use crate::core::limits::{Result, reserve_exact};

/// Evenly spread numbers take 1 to 5 guesses. After this many, the search bisects what is left.
const GUESSES: usize = 10;
/// How many numbers a merge tries to settle with one comparison.
const RUN: usize = 8;

/// The first place that holds `wanted`. O(log n), and O(1) for evenly spread numbers.
#[inline]
pub fn search<T: Copy + Into<f64>>(numbers: &[T], wanted: f64) -> Option<usize> {
    let at = |place: usize| numbers[place].into();
    let (mut low, mut high) = (0, numbers.len());
    if high >= 16 {
        // At first the slope of the middle half, which a few huge values at either end do not disturb.
        let quarter = high / 4;
        let mut slope = (2 * quarter) as f64 / (at(3 * quarter) - at(quarter));
        let (mut last, mut found) = ((high / 2) as i64, at(high / 2));
        (low, high) = if found < wanted { (high / 2 + 1, high) } else { (0, high / 2 + 1) };
        for _ in 0..GUESSES {
            let guess = last.saturating_add(((wanted - found) * slope) as i64);
            let guess = guess.max(low as i64).min(high as i64 - 1);
            let (place, found_before) = (guess as usize, found);
            found = at(place);
            if found == wanted && (place == 0 || at(place - 1) < wanted) {
                return Some(place);
            }
            (low, high) = if found < wanted { (place + 1, high) } else { (low, place) };
            if low == high {
                break;
            }
            (slope, last) = ((guess - last) as f64 / (found - found_before), guess);
        }
    }
    let place = low + numbers[low..high].partition_point(|&number| number.into() < wanted);
    (numbers.get(place).map(|&number| number.into()) == Some(wanted)).then_some(place)
}

/// Those of `ours` that are in `theirs`, or else those that are not. Neither has repeats. O(n + m).
pub fn select<T: Copy + PartialOrd>(ours: &[T], theirs: &[T], inside: bool) -> Result<Vec<T>> {
    let mut result = Vec::new();
    reserve_exact(&mut result, ours.len())?;
    let (mut i, mut j) = (0, 0);
    while let (Some(a), Some(b)) =
        (ours[i..].first_chunk::<RUN>(), theirs[j..].first_chunk::<RUN>())
    {
        if b[RUN - 1] < a[0] {
            j += RUN;
        } else if a[RUN - 1] < b[0] || a == b {
            let shared = a[0] == b[0];
            if shared == inside {
                result.extend_from_slice(a);
            }
            (i, j) = (i + RUN, j + RUN * usize::from(shared));
        } else {
            // No branch depends on the numbers here, since none could be predicted.
            let (mut kept, mut count, mut x, mut y) = (*a, 0, 0, 0);
            for _ in 0..RUN {
                let (ours, theirs) = (a[x % RUN], b[y % RUN]);
                kept[count % RUN] = ours;
                count += usize::from(if inside { ours == theirs } else { ours < theirs });
                x += usize::from(ours <= theirs);
                y += usize::from(theirs <= ours);
            }
            // There is room for a whole run, as `a` has not been copied yet.
            result.extend_from_slice(&kept);
            result.truncate(result.len() - RUN + count);
            (i, j) = (i + x, j + y);
        }
    }
    for &number in &ours[i..] {
        while theirs.get(j).is_some_and(|&other| other < number) {
            j += 1;
        }
        if (theirs.get(j) == Some(&number)) == inside {
            result.push(number);
        }
    }
    Ok(result)
}
