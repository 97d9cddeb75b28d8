//! Names, signs and text in LaTeX. It is all ASCII, and needs no packages but `amssymb` and `graphicx`.

/// Signs, each before its command in math mode. A generated crate names a rule that has one after the command, so an
/// entry here must never change, and a new one goes to [`OTHER_SIGNS`].
const NAMED_SIGNS: &str = r"¬\lnot ∧\land ∨\lor →\to ↔\leftrightarrow ⇒\Rightarrow ⇔\Leftrightarrow ⊃\supset ≡\equiv ⊤\top
    ⊥\bot □\Box ◇\Diamond ◊\Diamond ∀\forall ∃\exists ≠\neq ⊓\sqcap ⊔\sqcup ⊑\sqsubseteq ⊗\otimes ⊕\oplus ⊸\multimap
    ⊢\vdash ⊩\Vdash ⟨\langle ⟩\rangle ○\bigcirc ∘\circ ·\cdot ∈\in ⊆\subseteq ≤\leq ∼\sim ×\times ↦\mapsto θ\theta
    α\alpha β\beta γ\gamma δ\delta λ\lambda μ\mu ν\nu φ\varphi ψ\psi ½\frac12 …\dots ε\varepsilon ζ\zeta η\eta
    ι\iota κ\kappa ξ\xi π\pi ρ\rho σ\sigma τ\tau υ\upsilon χ\chi ω\omega ϕ\phi Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi
    Σ\Sigma Φ\Phi Ψ\Psi Ω\Omega ′{}' ₀{}_0 ₁{}_1 ₂{}_2 ₃{}_3 ₄{}_4 ₅{}_5 ₆{}_6 ₇{}_7 ₈{}_8 ₉{}_9";

const OTHER_SIGNS: &str = r"−- ±\pm ∓\mp ÷\div ∗\ast ⋆\star ⋅\cdot •\bullet ∙\bullet °{}^\circ †\dagger ‡\ddagger
    ∞\infty ∂\partial ∇\nabla ∅\emptyset ℵ\aleph ℓ\ell ℘\wp ♯\sharp ♭\flat ✓\checkmark ⋯\cdots ⋮\vdots ″{}'' ∄\nexists
    ∪\cup ∩\cap ∖\setminus ⊎\uplus ⋃\bigcup ⋂\bigcap ⋀\bigwedge ⋁\bigvee ∑\sum ∏\prod ⊻\veebar ⊼\barwedge ⊙\odot
    ⊖\ominus ⊘\oslash ⊞\boxplus ⊟\boxminus ⊠\boxtimes ⊡\boxdot ⅋\mathbin{\rotatebox[origin=c]{180}{\&}} ∉\notin ∋\ni
    ⊂\subset ⊇\supseteq ⊈\nsubseteq ⊊\subsetneq ⊏\sqsubset ⊐\sqsupset ⊒\sqsupseteq ≥\geq ≰\nleq ≱\ngeq ⩽\leqslant
    ⩾\geqslant ≪\ll ≫\gg ≺\prec ≻\succ ⪯\preceq ⪰\succeq ≼\preccurlyeq ≽\succcurlyeq ≈\approx ≃\simeq ≅\cong ≐\doteq
    ≢\not\equiv ≔\mathrel{:=} ∣\mid ∥\parallel ‖\| ⊣\dashv ⊨\vDash ⊧\models ⊬\nvdash ⊭\nvDash ⊮\nVdash ∴\therefore
    ←\leftarrow ↑\uparrow ↓\downarrow ⇐\Leftarrow ⇑\Uparrow ⇓\Downarrow ⟶\longrightarrow ⟵\longleftarrow
    ⟷\longleftrightarrow ⟹\Longrightarrow ⟸\Longleftarrow ⟺\Longleftrightarrow ⇝\leadsto ↝\leadsto ↠\twoheadrightarrow
    ↣\rightarrowtail ↪\hookrightarrow ⇀\rightharpoonup ↛\nrightarrow ⤙\mathbin{-\!\!<} ◻\Box ☐\Box ⋄\diamond
    ■\blacksquare ◼\blacksquare ◆\blacklozenge ⧫\blacklozenge ♦\blacklozenge ◯\bigcirc ●\bullet △\triangle
    ▽\triangledown ▷\triangleright ◁\triangleleft ⊳\vartriangleright ⊲\vartriangleleft ⌊\lfloor ⌋\rfloor ⌈\lceil
    ⌉\rceil ⌜\ulcorner ⌝\urcorner ⟦[\![ ⟧]\!] ⟪\langle\!\langle ⟫\rangle\!\rangle ϵ\epsilon ϑ\vartheta ς\varsigma οo
    µ\mu Υ\Upsilon ⅓\frac13 ⅔\frac23 ¼\frac14 ¾\frac34 ⁰{}^0 ¹{}^1 ²{}^2 ³{}^3 ⁴{}^4 ⁵{}^5 ⁶{}^6 ⁷{}^7 ⁸{}^8 ⁹{}^9
    ⁺{}^+ ⁻{}^- ⁿ{}^n ₊{}_+ ₋{}_- ₐ{}_a ᵢ{}_i ⱼ{}_j ₖ{}_k ₙ{}_n 𝔹\mathbb{B} ℂ\mathbb{C} ℕ\mathbb{N} ℙ\mathbb{P}
    ℚ\mathbb{Q} ℝ\mathbb{R} ℤ\mathbb{Z} ᗮ{}^\perp ⬜\Box ♢\diamondsuit Ⓧ\mbox{\textcircled{X}} ̄\bar{} ̅\bar{}";

/// Letters and punctuation, each before what gives it in text mode. The typewriter font has other signs in the places
/// of some, so all are set in roman.
const TEXT_SIGNS: &str = r"ß\ss æ\ae Æ\AE œ\oe Œ\OE ø\o Ø\O ł\l Ł\L ı\i ‐- ‑- –-- —--- ‘` ’' “`` ”'' §\S ¶\P
    ¡\textexclamdown ¿\textquestiondown";

/// An accent, and the letters that Unicode has with it.
struct Accent {
    /// What follows the backslash in LaTeX.
    command: char,
    /// The character that puts it on the letter before it.
    mark: char,
    accented: &'static str,
    /// The same letters without it.
    bare: &'static str,
}

#[rustfmt::skip]
const ACCENTS: [Accent; 13] = [
    Accent { command: '`', mark: '\u{300}', accented: "ÀÈÌÒÙàèìòù", bare: "AEIOUaeiou" },
    Accent { command: '\'', mark: '\u{301}', accented: "ÁĆÉÍĹŃÓŔŚÚÝŹáćéíĺńóŕśúýź", bare: "ACEILNORSUYZaceilnorsuyz" },
    Accent { command: '^', mark: '\u{302}', accented: "ÂĈÊĜĤÎĴÔŜÛŴŶâĉêĝĥîĵôŝûŵŷ", bare: "ACEGHIJOSUWYaceghijosuwy" },
    Accent { command: '~', mark: '\u{303}', accented: "ÃĨÑÕŨãĩñõũ", bare: "AINOUainou" },
    Accent { command: '=', mark: '\u{304}', accented: "ĀĒĪŌŪāēīōū", bare: "AEIOUaeiou" },
    Accent { command: 'u', mark: '\u{306}', accented: "ĂĔĞĬŎŬăĕğĭŏŭ", bare: "AEGIOUaegiou" },
    Accent { command: '.', mark: '\u{307}', accented: "ĊĖĠİŻċėġż", bare: "CEGIZcegz" },
    Accent { command: '"', mark: '\u{308}', accented: "ÄËÏÖÜŸäëïöüÿ", bare: "AEIOUYaeiouy" },
    Accent { command: 'r', mark: '\u{30a}', accented: "ÅŮåů", bare: "AUau" },
    Accent { command: 'H', mark: '\u{30b}', accented: "ŐŰőű", bare: "OUou" },
    Accent { command: 'v', mark: '\u{30c}', accented: "ČĎĚĽŇŘŠŤŽčďěľňřšťž", bare: "CDELNRSTZcdelnrstz" },
    Accent { command: 'd', mark: '\u{323}', accented: "ẠḄḌẸḤỊḲḶṂṆỌṚṢṬỤṾẈỴẒạḅḍẹḥịḳḷṃṇọṛṣṭụṿẉỵẓ", bare: "ABDEHIKLMNORSTUVWYZabdehiklmnorstuvwyz" },
    Accent { command: 'c', mark: '\u{327}', accented: "ÇĢĶĻŅŖŞŢçģķļņŗşţ", bare: "CGKLNRSTcgklnrst" },
];

impl Accent {
    /// The accent and the bare letter that a character is made of.
    fn of(letter: char) -> Option<(&'static Accent, char)> {
        ACCENTS.iter().find_map(|accent| {
            let (_, bare) = accent.accented.chars().zip(accent.bare.chars()).find(|&(own, _)| own == letter)?;
            Some((accent, bare))
        })
    }

    fn on(&self, letter: char) -> String {
        let is_below = matches!(self.command, 'c' | 'd');
        let loses_dot = matches!(letter, 'i' | 'j') && !is_below;
        let accented = format!("\\{}{{{}{letter}}}", self.command, if loses_dot { "\\" } else { "" });
        // The typewriter font lacks these two.
        if matches!(self.command, '.' | 'H') { format!("\\textrm{{{accented}}}") } else { accented }
    }
}

fn look_up(table: &'static str, sign: char) -> Option<&'static str> {
    table.split_ascii_whitespace().find_map(|entry| entry.strip_prefix(sign))
}

/// What gives a sign in math mode.
fn command(sign: char) -> Option<&'static str> {
    if sign.is_ascii() { None } else { sign_name(sign).or_else(|| look_up(OTHER_SIGNS, sign)) }
}

/// The LaTeX command that a common sign of logic is named after in a generated crate, as `\land` for `∧`.
pub fn sign_name(sign: char) -> Option<&'static str> {
    look_up(NAMED_SIGNS, sign)
}

/// The signs that a command gives in math mode, the most usual first.
pub fn signs_of(command: &str) -> impl Iterator<Item = char> {
    let entries = NAMED_SIGNS.split_ascii_whitespace().chain(OTHER_SIGNS.split_ascii_whitespace());
    entries.filter_map(move |entry| {
        let mut characters = entry.chars();
        let sign = characters.next()?;
        (characters.as_str() == command).then_some(sign)
    })
}

/// A name for math mode.
pub fn latex_name(name: &str) -> String {
    let digits = name.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let letters = &name[..name.len() - digits.len()];
    if letters.is_empty() || !digits.chars().all(|c| c.is_ascii_digit()) {
        return format!("\\texttt{{{}}}", latex_text(name));
    }
    let stem = if letters.len() == 1 { letters.to_string() } else { format!("\\mathit{{{letters}}}") };
    if digits.is_empty() { stem } else { format!("{{{stem}_{{{digits}}}}}") }
}

/// Any text for text mode. A character that pdfLaTeX has no sign for, as in Chinese, appears as its code point.
pub fn latex_text(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        let following = characters.peek().and_then(|&next| ACCENTS.iter().find(|accent| accent.mark == next));
        match following {
            Some(accent) if character.is_ascii_alphabetic() => {
                out += &accent.on(character);
                characters.next();
            }
            _ => push_text(&mut out, character),
        }
    }
    out
}

fn push_text(out: &mut String, character: char) {
    if "\\{}_^~<>|\"`%#$&".contains(character) {
        *out += &format!("\\texttt{{\\symbol{{{}}}}}", character as u32);
    } else if character.is_ascii_graphic() {
        out.push(character);
    } else if character.is_whitespace() {
        out.push(' ');
    } else if let Some(command) = command(character) {
        *out += &format!("\\ensuremath{{{command}}}");
    } else if let Some((accent, bare)) = Accent::of(character) {
        *out += &accent.on(bare);
    } else if let Some(sign) = look_up(TEXT_SIGNS, character) {
        *out += &format!("\\textrm{{{sign}}}");
    } else {
        *out += &format!("U+{:04X}", character as u32);
    }
}

/// A token of the notation for math mode.
pub fn latex_math(token: &str) -> String {
    if token.contains(|c: char| c.is_ascii_alphabetic() || Accent::of(c).is_some()) {
        return format!("\\textsf{{{}}}\\,", latex_text(token));
    }
    let escape = |c: char| match (command(c), c) {
        (Some(command), _) => format!("{command} "),
        (None, '.') => ".\\,".to_string(),
        (None, '&') => "\\mathbin{\\&}".to_string(),
        (None, ' ' | '(' | ')' | '[' | ']' | '<' | '>' | '|' | '=' | '+' | '-' | '*' | '/' | ':' | '!' | '?' | ',') => {
            c.into()
        }
        (None, _) => format!("\\mbox{{{}}}", latex_text(&c.to_string())),
    };
    token.chars().map(escape).collect()
}
