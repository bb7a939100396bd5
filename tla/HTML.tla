--------------------------------- MODULE HTML ----------------------------------
\* Building web pages as strings. Lists, such as `children`, are sequences of strings.
LOCAL INSTANCE SequencesExt

\* Empty strings at the front add no separator.
LOCAL Join(parts, separator) ==
    FoldLeft(LAMBDA text, part : (IF text = "" THEN "" ELSE text \o separator) \o part, "", parts)
LOCAL Lines(parts) == Join(parts, "\n")
LOCAL Block(open, content, close) == open \o "\n" \o content \o "\n" \o close
LOCAL Quoted(text) == "\"" \o text \o "\""
LOCAL Attr(name, value) == " " \o name \o "=" \o Quoted(value)

\* For each pair <<hole, text>> in turn, fills the first such hole.
HTMLFill(template, pairs) ==
    FoldLeft(LAMBDA text, pair : ReplaceFirstSubSeq(pair[2], pair[1], text), template, pairs)

----
\* Style

HTMLAttribute(name, value) == name \o ": " \o value \o ";"
HTMLClass(selector, attributes) == Block(selector \o " {", Lines(attributes), "}")
HTMLSize(width, height) == HTMLAttribute("width", width) \o " " \o HTMLAttribute("height", height)

HTMLFlexCenterAttributes == "display: flex;\nalign-items: center;\njustify-content: center;"

HTMLDefaultStyle ==
    Lines(<<HTMLClass(".default_grid", <<"display: grid;">>),
            HTMLClass(".default_box", <<"border: 1px solid black;">>),
            HTMLClass(".default_circle", <<"border-radius: 50%;">>)>>)

HTMLStyleSheet(classes) ==
    Block("<style type=\"text/css\">", HTMLDefaultStyle \o "\n" \o Lines(classes), "</style>")

----
\* The page

HTMLLink(address, relation) == "<link" \o Attr("href", address) \o Attr("rel", relation) \o "/>"
HTMLScriptFile(address) == "<script" \o Attr("src", address) \o "></script>"
HTMLScript(statements) == Block("<script>", Lines(statements), "</script>")

HTMLHeader(title, links, classes) ==
    Block("<head>\n<meta charset=\"UTF-8\">\n<title>" \o title \o "</title>", Lines(links),
          HTMLStyleSheet(classes) \o "\n</head>")
HTMLBody(content) == Block("<body>", content, "</body>")
HTMLDocument(header, body, scripts) ==
    Block("<!DOCTYPE html>\n<html>", Block(header, body, Lines(scripts)), "</html>")

----
\* Content

LOCAL Div(id, attrs, children) ==
    Block("<div" \o Attr("id", id) \o attrs \o ">", Lines(children), "</div>")
LOCAL Classes(first, others) == Attr("class", first \o " " \o Join(others, " "))

HTMLFrame(id, children) == Div(id, "", children)
HTMLGridContainer(id, classes, children) == Div(id, Classes("default_grid", classes), children)
HTMLBox(id, classes, size, children) ==
    Div(id, Classes("default_box", classes) \o Attr("style", size), children)
HTMLCircle(id, classes, size, children) == HTMLBox(id, Cons("default_circle", classes), size, children)

HTMLText(id, text) == Block("<span" \o Attr("id", id) \o ">", text, "</span>")
HTMLSVG(id, view, size, markup) ==
    Block("<svg" \o Attr("id", id) \o Attr("viewBox", view) \o Attr("style", size) \o ">", markup, "</svg>")
HTMLNewLine == "<br>"

----
\* Scripts: arrows between elements, drawn by LeaderLine, and keys that change page

LOCAL ById(id) == "document.getElementById(" \o Quoted(id) \o ")"
LOCAL Pen(color, size) == "{color: '" \o color \o "', size: " \o size

HTMLJSLineElems(from, to) == ById(from) \o ", " \o ById(to)
HTMLJSLine(from, to, color, size) ==
    "new LeaderLine(" \o HTMLJSLineElems(from, to) \o ", " \o Pen(color, size) \o "})"
HTMLJSLineDash(from, to, color, size) ==
    "new LeaderLine(" \o HTMLJSLineElems(from, to) \o ",  " \o Pen(color, size) \o ", dash: true})"

HTMLJSKeyListener(handlers) ==
    Block("window.onkeyup = function(event) {\nlet key = event.key.toUpperCase();", Lines(handlers), "}")
HTMLJSNavigationKey(key, address) ==
    Block("if(key == '" \o key \o "'){", "window.location.replace(" \o Quoted(address) \o ");", "}")
================================================================================
