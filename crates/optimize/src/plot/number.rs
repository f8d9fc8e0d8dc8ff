//! Numbers as figures and tables print them.

/// `value` to `digits` significant digits, as print has it: `0.871`, `−2.50×10⁻⁷`.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
    let spelled = format!("{value:.*e}", digits - 1);
    let Some((mantissa, exponent)) = spelled.split_once('e') else {
        return signed(spelled.replace("inf", "∞"));
    };
    match exponent.parse().unwrap_or(0) {
        _ if value == 0.0 => "0".to_owned(),
        exponent @ -4..6 => {
            let decimals = (digits as i32 - 1 - exponent).max(0) as usize;
            signed(format!("{value:.decimals$}"))
        }
        exponent => scientific(mantissa, exponent),
    }
}

pub(super) fn scientific(mantissa: &str, exponent: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |it: char| it.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    let power: String = exponent.to_string().chars().map(raise).collect();
    signed(format!("{mantissa}×10{power}"))
}

pub(super) fn signed(number: String) -> String {
    number.replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_keep_their_significant_digits() {
        assert_eq!(rounded(0.87149, 3), "0.871");
        assert_eq!(rounded(9.9996, 4), "10.00");
        assert_eq!(rounded(-2.5e-7, 3), "−2.50×10⁻⁷");
        assert_eq!(rounded(f64::INFINITY, 3), "∞");
    }
}
