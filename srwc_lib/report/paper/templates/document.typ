// The PDF's layout, as a pandoc template. Its fonts are those that come with Typst.
#let (ink, soft, faint, paper) = ("#22303c", "#5a6670", "#dde2e6", "#f6f8f9").map(rgb)
#let horizontalrule = line(length: 100%, stroke: faint)

#set document(title: [$title$]$if(author)$, author: $author$$endif$)
#set page(
  paper: "us-letter",
  margin: (x: 1in, y: 0.6in),
  footer: context align(center, text(9pt)[Page #counter(page).display("1 of 1", both: true)]),
)
#set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", region: "US")
#set par(leading: 0.52em, spacing: 0.9em)
#set smartquote(enabled: false)
#show quote.where(block: true): it => block(inset: (left: 1em), stroke: (left: 1pt + faint), it.body)
#show link: set text(rgb("#0064a0"))
#show title: set text(15pt, ink)
#show heading: set text(ink)
#show heading: set block(above: 1.3em, below: 0.7em)
#show heading.where(level: 1): set text(14pt)
#show heading.where(level: 2): set text(11.5pt)
#show raw.where(block: true): it => block(
  width: 100%, fill: paper, inset: 5pt, breakable: it.lines.len() > 30, text(6.3pt, it),
)

#set table(inset: (x: 4pt, y: 3pt), stroke: (_, _) => (bottom: 0.4pt + faint))
#set table.hline(stroke: 0.7pt + soft)
#set table.cell(breakable: false)
#show table: set text(9pt, number-width: "tabular")
#show table: it => {
  show regex("\\S{35,}"): word => word.text.clusters().join(sym.zws) // so that it can break within its column
  it
}
#show table.cell.where(y: 0): set align(bottom)

#let warning(body) = block(width: 100%, fill: rgb("#fde3cf"), inset: 7pt, body)
#let centered(body) = align(center, body)
#let small-print(body) = block(text(9pt, body))
#let file-name(body) = block(sticky: true, below: 3pt, text(7.5pt, soft, body))
#let table-caption(body) = block(sticky: true, breakable: false, above: 1.3em, below: 0.6em, text(9pt, body))
#let image-caption(body) = block(above: 0.6em, width: 100%, align(left, text(9pt, body)))
#let captioned(body) = block(breakable: false, width: 100%, above: 1.1em, below: 1.3em, align(center, body))
#let contents(_) = block(breakable: false, above: 1.5em, below: 1.5em, outline(depth: 2, indent: 1.2em))
#let whole-if-short(body) = context {
  block(breakable: measure(body, width: 6.5in).height > 4.6in, below: 1.3em, body)
}

// An equation that would reach its number is set smaller.
#let numbered(number, body) = context {
  let room = 6.5in - measure(number).width - 10pt
  let size = calc.min(1, room / calc.max(measure(body).width, 1pt)) * 1em
  block(breakable: false, grid(columns: (1fr, auto), align: horizon, text(size, body), number))
}

#let title-block = [#title() #block(above: 0.8em)[$date$]]
$if(logo)$
#grid(columns: (1fr, auto), gutter: 12pt, align: horizon, title-block, [$logo$])
$else$
#align(center, title-block)
$endif$

$body$
