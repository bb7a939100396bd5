---------------------------------- MODULE SVG ----------------------------------
\* Pictures of states, as trees of SVG elements. NodeOfRingNetwork is native.
\* In each shape, `attrs` is a record of further attributes, all strings.
LOCAL INSTANCE IOUtils
LOCAL INSTANCE SequencesExt

SVGElem(tag, attrs, children, text) ==
    [name |-> tag, attrs |-> attrs, children |-> children, innerText |-> text]

LOCAL Shape(tag, geometry, attrs, text) ==
    SVGElem(tag, [key \in DOMAIN geometry |-> ToString(geometry[key])] @@ attrs, <<>>, text)

Line(x1, y1, x2, y2, attrs) == Shape("line", [x1 |-> x1, y1 |-> y1, x2 |-> x2, y2 |-> y2], attrs, "")
Circle(x, y, radius, attrs) == Shape("circle", [cx |-> x, cy |-> y, r |-> radius], attrs, "")
Text(x, y, text, attrs) == Shape("text", [x |-> x, y |-> y], attrs, text)

LOCAL Box(x, y, width, height) == [x |-> x, y |-> y, width |-> width, height |-> height]

Rect(x, y, width, height, attrs) == Shape("rect", Box(x, y, width, height), attrs, "")
Image(x, y, width, height, link, attrs) ==
    Shape("image", Box(x, y, width, height), ("xlink:href" :> link) @@ attrs, "")

Group(children, attrs) == SVGElem("g", attrs, children, "")
Svg(children, attrs) == SVGElem("svg", attrs, children, "")

\* A picture that can stand alone as a file, showing the given box of one element.
SVGDoc(element, x, y, width, height, attrs) ==
    LET view == ToString(x) \o " " \o ToString(y) \o " " \o ToString(width) \o " " \o ToString(height)
    IN Svg(<<element>>, [viewBox |-> view, xmlns |-> "http://www.w3.org/2000/svg"]
                            @@ ("xmlns:xlink" :> "http://www.w3.org/1999/xlink") @@ attrs)

----
\* Output

\* An element as markup. Field names cannot hold a hyphen, so _ stands for one.
SVGElemToString(root) ==
    LET Attributes(attrs) ==
            FoldSet(LAMBDA key, text :
                        text \o " " \o ReplaceAllSubSeqs("-", "_", key) \o "='" \o attrs[key] \o "'",
                    "", DOMAIN attrs)
        Escaped(text) == ReplaceAllSubSeqs("&gt;&gt;", ">>", ReplaceAllSubSeqs("&lt;&lt;", "<<", text))
        RECURSIVE Markup(_)
        Markup(element) ==
            "<" \o element.name \o Attributes(element.attrs) \o ">" \o Escaped(element.innerText)
                \o FoldFunction(LAMBDA child, text : text \o Markup(child), "", element.children)
                \o "</" \o element.name \o ">"
    IN Markup(root)

\* Writes one frame of an animation, to a file such as prefix007.svg.
SVGSerialize(element, prefix, frame) ==
    Serialize(SVGElemToString(element), prefix \o zeroPadN(frame, 3) \o ".svg",
              [format |-> "TXT", charset |-> "UTF-8",
               openOptions |-> <<"WRITE", "CREATE", "TRUNCATE_EXISTING">>])

----
\* Layout. A point is a record [x, y].

\* The point `index` of `count` spaced evenly round a circle, truncated to integers.
NodeOfRingNetwork(x, y, radius, index, count) == CHOOSE point : TRUE

\* A point for each node. They fill the view row by row, whatever the edges.
NodesOfDirectedMultiGraph(nodes, edges, options) ==
    LET order == SetToSeq(nodes)
        columns == Max({1, options.view_width \div (2 * options.node_width)})
        Cell(k) == [x |-> 2 * options.node_width * (k % columns),
                    y |-> 2 * options.node_height * (k \div columns)]
    IN [node \in nodes |-> Cell(SelectInSeq(order, LAMBDA other : other = node) - 1)]

\* The point one `parts`-th of the way along, rounded towards zero.
PointOnLine(from, to, parts) ==
    LET Abs(n) == IF n < 0 THEN -n ELSE n
        Along(a, b) ==
            LET scaled == a * (parts - 1) + b
            IN (IF scaled * parts < 0 THEN -1 ELSE 1) * (Abs(scaled) \div Abs(parts))
    IN [x |-> Along(from.x, to.x), y |-> Along(from.y, to.y)]
================================================================================
