------------------------------- MODULE HTMLTest --------------------------------
EXTENDS HTML
ASSUME HTMLFill("? and ?", << <<"?", "this">>, <<"?", "that">> >>) = "this and that"
ASSUME HTMLClass("p", <<HTMLSize("1em", "2em")>>) = "p {\nwidth: 1em; height: 2em;\n}"
ASSUME HTMLBody(HTMLText("t", HTMLNewLine)) = "<body>\n<span id=\"t\">\n<br>\n</span>\n</body>"
ASSUME HTMLCircle("c", <<"big">>, "", <<"x">>)
         = "<div id=\"c\" class=\"default_box default_circle big\" style=\"\">\nx\n</div>"
================================================================================
