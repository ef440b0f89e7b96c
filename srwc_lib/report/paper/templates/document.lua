-- A pandoc filter for the PDF. It hands the parts that pandoc would set too plainly to functions of document.typ.

local function call(opening, blocks)
  return pandoc.Blocks(pandoc.RawBlock("typst", "#" .. opening .. "[")) .. blocks .. {pandoc.RawBlock("typst", "]")}
end

local function quoted(text)
  return '"' .. text:gsub('[\\"]', "\\%0") .. '"'
end

local logo

-- The style "Table Caption" becomes the function table-caption.
function Div(div)
  local style = div.attributes["custom-style"]
  if not style or style:match("^toc ") or style == "Equation Number" then
    return div.content
  elseif style == "Logo" then
    logo = div.content
    return {}
  elseif style == "New Page" then
    return pandoc.RawBlock("typst", "#pagebreak(weak: true)")
  end
  return call(style:lower():gsub(" ", "-"), div.content)
end

-- A numbered equation comes as a table of two cells.
function Table(tbl)
  if tbl.classes:includes("equation") then
    local cells = tbl.bodies[1].body[1].cells
    return call("numbered(" .. quoted(pandoc.utils.stringify(cells[2].contents)) .. ")", cells[1].contents)
  end
  tbl.classes:insert("typst:no-figure")
  return call("whole-if-short", pandoc.Blocks(tbl))
end

-- An equation comes ready for Typst.
function Span(span)
  return span.attributes.markup and pandoc.RawInline("typst", span.attributes.markup)
end

function Image(image)
  local description = quoted(pandoc.utils.stringify(image.caption))
  local arguments = {quoted(image.src), "width: " .. image.attributes.width, "alt: " .. description}
  return pandoc.RawInline("typst", "#box(image(" .. table.concat(arguments, ", ") .. "))")
end

function Figure(figure)
  return call("captioned", figure.content .. call("image-caption", figure.caption.long))
end

function Meta(meta)
  meta.logo = logo
  meta.author = meta.author and pandoc.Inlines(pandoc.RawInline("typst", quoted(pandoc.utils.stringify(meta.author))))
  return meta
end

-- pandoc leaves some marks for Typst to read as markup: a + that starts a cell, or a dot after bold text.
local function as_typed(word)
  return pandoc.RawInline("typst", (word.text:gsub("[\33-\47\58-\64\91-\96\123-\126]", "\\%0")))
end

-- The words come last, since the other functions read them.
return {{Div = Div, Table = Table, Span = Span, Image = Image, Figure = Figure, Meta = Meta}, {Str = as_typed}}
