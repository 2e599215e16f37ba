//! Numbering the combinations of keys.

use std::collections::HashMap;

/// Numbers the distinct pairs from 1, in order of appearance. The shorter side is recycled, and an
/// empty one tells nothing apart.
pub fn number_pairs<'a>(left: &'a [i32], right: &'a [i32]) -> impl Iterator<Item = i32> + 'a {
    let rows = left.len().max(right.len());
    let [left, right] = [left, right].map(|side| if side.is_empty() { &[0] } else { side });
    let [(left_least, left_span), (right_least, right_span)] = [left, right].map(|side| {
        let (least, most) =
            side.iter().fold((side[0], side[0]), |(a, b), &code| (a.min(code), b.max(code)));
        (least, u64::from(most.abs_diff(least)) + 1)
    });
    // Most keys are a few small numbers, whose pairs need no hashing.
    let size = left_span.saturating_mul(right_span);
    let mut table = vec![0; if size <= 8 * rows as u64 { size as usize } else { 0 }];
    let (mut hashed, mut count, mut last) = (HashMap::new(), 0, None);
    let mut pairs = left.iter().cycle().zip(right.iter().cycle());
    (0..rows).map(move |_| {
        let (a, b) = pairs.next().expect("a cycle has no end");
        let pair =
            u64::from(a.abs_diff(left_least)) * right_span + u64::from(b.abs_diff(right_least));
        if let Some((_, number)) = last.filter(|&(before, _)| before == pair) {
            return number;
        }
        let number = if table.is_empty() {
            hashed.entry(pair).or_default()
        } else {
            &mut table[pair as usize]
        };
        if *number == 0 {
            count += 1;
            *number = count;
        }
        last = Some((pair, *number));
        *number
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pairs_are_numbered_in_order_of_appearance() {
        let numbers = |left, right| number_pairs(left, right).collect::<Vec<_>>();
        assert_eq!(numbers(&[2, 2, 1, 2, 1], &[7, 7, 7, 8, 7]), [1, 1, 2, 3, 2]);
        assert_eq!(numbers(&[i32::MAX, i32::MIN], &[i32::MIN, 0, i32::MAX, 0]), [1, 2, 3, 2]);
        assert_eq!(numbers(&[], &[5, 3, 5]), [1, 2, 1]);
        assert!(numbers(&[], &[]).is_empty());
    }
}
