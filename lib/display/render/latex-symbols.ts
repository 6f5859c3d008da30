const GREEK =
  "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda μmu µmu νnu ξxi " +
  "πpi ρrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega " +
  "ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega";

const SIGNS =
  "≤le ≥ge ≠ne ≈approx ±pm ×times ·cdot ∞infty ∇nabla ∂partial ‖Vert →to ←leftarrow ∈in ∑sum √surd …ldots ⋯cdots " +
  "⋮vdots ✓surd ✗times ●bullet ○circ ★star ⇒Rightarrow ∫int ∼sim ≪ll ≫gg ∝propto ℓell ≻succ";

const commands = (list: string): [string, string][] => list.split(" ").map((item) => [item[0], `\\${item.slice(1)}`]);

const scripts = (mark: string, characters: string, meanings: string): [string, string][] =>
  [...characters].map((character, i) => [character, `{}${mark}{${meanings[i]}}`]);

/** The LaTeX name of each Greek letter. */
export const GREEK_LETTERS: ReadonlyMap<string, string> = new Map(commands(GREEK));

/** Unicode characters as mathematics, since pdfLaTeX refuses them in text. */
export const LATEX_SYMBOLS: ReadonlyMap<string, string> = new Map([
  ...GREEK_LETTERS,
  ...commands(SIGNS),
  ...scripts("_", "₀₁₂₃₄₅₆₇₈₉₊₋ₐₑₓₖₛᵢⱼᵣₚₙₘ", "0123456789+-aexksijrpnm"),
  ...scripts("^", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᵀⁿ", "0123456789+-Tn"),
  ...Object.entries({
    "−": "-",
    "■": "\\rule{0.5em}{0.5em}",
    "¼": "\\frac14",
    "¾": "\\frac34",
    "′": "{}'",
    "″": "{}''",
    "‴": "{}'''",
    "½": "\\frac12",
    "𝓛": "\\mathcal{L}",
    ℝ: "\\mathbf{R}",
    ẑ: "\\hat z",
    ȳ: "\\bar y",
    "\ufffd": "?",
  }),
]);

/** Combining accents. */
export const ACCENTS: ReadonlyMap<string, string> = new Map([
  ["\u0302", "\\hat"],
  ["\u0303", "\\tilde"],
  ["\u0304", "\\bar"],
]);
