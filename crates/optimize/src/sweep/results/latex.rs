//! Spelling characters beyond ASCII so that pdfTeX sets them, with no package.

use unicode_normalization::UnicodeNormalization;

/// Those that LaTeX's default fonts have, apart from letters with the [`ACCENTS`].
const AS_THEY_ARE: &str = "×÷±°µ·§¶£€¡¿ßæÆœŒøØłŁı—‘’“”…½¼¾";

const ACCENTS: [(char, &str); 13] = [
    ('\u{300}', "`"),
    ('\u{301}', "'"),
    ('\u{302}', "^"),
    ('\u{303}', "~"),
    ('\u{304}', "="),
    ('\u{306}', "u"),
    ('\u{307}', "."),
    ('\u{308}', "\""),
    ('\u{30a}', "r"),
    ('\u{30b}', "H"),
    ('\u{30c}', "v"),
    ('\u{323}', "d"),
    ('\u{327}', "c"),
];

/// Each word is a character, and then its spelling in a formula.
const MATHEMATICS: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta
    θ\theta ϑ\vartheta ι\iota κ\kappa λ\lambda μ\mu ν\nu ξ\xi οo π\pi ρ\rho ς\varsigma σ\sigma τ\tau
    υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma
    Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega Α\mathrm{A} Β\mathrm{B} Ε\mathrm{E} Ζ\mathrm{Z} Η\mathrm{H}
    Ι\mathrm{I} Κ\mathrm{K} Μ\mathrm{M} Ν\mathrm{N} Ο\mathrm{O} Ρ\mathrm{P} Τ\mathrm{T} Χ\mathrm{X}
    ≤\leq ≥\geq ≠\neq ≈\approx ≡\equiv ∼\sim ∝\propto ∈\in ∂\partial ∇\nabla ∆\Delta ∑\sum ∏\prod
    √\surd ⋅\cdot →\rightarrow ←\leftarrow ↑\uparrow ↓\downarrow ↔\leftrightarrow ℓ\ell ′{}'
    ⁰^0 ¹^1 ²^2 ³^3 ⁴^4 ⁵^5 ⁶^6 ⁷^7 ⁸^8 ⁹^9 ⁻^- ⁺^+ ₀_0 ₁_1 ₂_2 ₃_3 ₄_4 ₅_5 ₆_6 ₇_7 ₈_8 ₉_9";

/// `text` is LaTeX whose ASCII has been escaped already.
pub(super) fn portable(text: &str) -> String {
    text.nfc().map(spelled).collect()
}

fn spelled(character: char) -> String {
    let mut words = MATHEMATICS.split_whitespace();
    if character.is_ascii() || AS_THEY_ARE.contains(character) {
        character.into()
    } else if character.is_whitespace() {
        " ".into()
    } else if let Some(formula) = words.find_map(|word| word.strip_prefix(character)) {
        format!("${formula}$")
    } else {
        // XeTeX and LuaTeX take any character. pdfTeX shows its number.
        accented(character).unwrap_or_else(|| {
            let number = u32::from(character);
            format!(r"{{\ifdefined\Umathcode {character}\else[U+{number:04X}]\fi}}")
        })
    }
}

fn accented(character: char) -> Option<String> {
    let [letter, mark] = character.nfd().collect::<Vec<_>>()[..] else {
        return None;
    };
    let (_, accent) = ACCENTS.iter().find(|it| it.0 == mark)?;
    (letter.is_ascii_alphabetic()).then(|| format!(r"\{accent}{{{letter}}}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_pdftex_lacks_is_spelled_out() {
        assert_eq!(
            portable("η = 5, Δx₁ ≤ 2°"),
            r"$\eta$ = 5, $\Delta$x$_1$ $\leq$ 2°"
        );
        assert_eq!(portable("Be\u{301}ton, Čech"), r"B\'{e}ton, \v{C}ech");
        assert_eq!(portable("鋼"), r"{\ifdefined\Umathcode 鋼\else[U+92FC]\fi}");
    }
}
