-------------------------------- MODULE SVGTest --------------------------------
EXTENDS SVG, Integers, TLC
ASSUME Circle(1, 2, 3, [r |-> "9", fill |-> "red"])
         = SVGElem("circle", [cx |-> "1", cy |-> "2", r |-> "3", fill |-> "red"], <<>>, "")
ASSUME Line(1, 2, 3, 4, <<>>).attrs = [x1 |-> "1", y1 |-> "2", x2 |-> "3", y2 |-> "4"]
ASSUME Rect(1, 2, 3, 4, <<>>).attrs = [x |-> "1", y |-> "2", width |-> "3", height |-> "4"]
ASSUME Image(1, 2, 3, 4, "a.png", <<>>).attrs = ("xlink:href" :> "a.png") @@ Rect(1, 2, 3, 4, <<>>).attrs
ASSUME Text(1, 2, "hi", <<>>) = SVGElem("text", [x |-> "1", y |-> "2"], <<>>, "hi")
ASSUME SVGDoc(Group(<<>>, <<>>), 0, 1, 20, 30, <<>>).attrs.viewBox = "0 1 20 30"
ASSUME SVGElemToString(Svg(<<Group(<<>>, [font_size |-> "9"]), SVGElem("title", <<>>, <<>>, "<<1>>")>>, <<>>))
         = "<svg><g font-size='9'></g><title>&lt;&lt;1&gt;&gt;</title></svg>"
ASSUME PointOnLine([x |-> 0, y |-> 0], [x |-> 9, y |-> -9], 2) = [x |-> 4, y |-> -4]
================================================================================
