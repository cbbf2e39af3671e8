# A position in one line
fix-point = Point
fix-circle = Circle { $radius } m
fix-ellipse = Ellipse { $major }×{ $minor } m
fix-arc = Sector { $inner }–{ $outer } m
fix-polygon = Polygon of { $corners } corners
fix-with-confidence = { $shape } · { $percent }%
fix-address = { $address }
fix-no-address = No address given

# XML
xml-empty = the message is empty
xml-malformed = line { $line }: not well-formed XML ({ $detail })
xml-cut-short = line { $line }: the message ends too soon
xml-entity = line { $line }: the entity &{ $name }; is not allowed
xml-too-deep = line { $line }: elements are nested more than { $limit } deep
xml-too-many-nodes = more than { $limit } XML nodes

# Notes on a sent card
contact-card-misfit = Value of { $element } that the schema cannot hold: { $value }
contact-card-stand-ins = Unknown, and filled with stand-ins to be ignored: { $elements }

# Errors that the CED states
fault-system-failure = The location service has failed ({ $stated })
fault-unknown-subscriber = Unknown subscriber ({ $stated })
fault-absent-subscriber = Phone not reachable ({ $stated })
fault-method-failure = The network could not find the position ({ $stated })
fault-other = Error { $stated }

# Location messages
location-not-xml = line 1: not an MLP answer or a contact card, it begins “{ $start }”
location-unknown-kind = <{ $name }> is not an MLP answer or a contact card
location-unreadable = Unreadable answer: { $cause }
location-in-card = in the CED's answer inside the card: { $cause }
location-none-in-card = the card holds no answer from the CED
mlp-is-request = <{ $name }> is an MLP request, not an answer: it holds no position
mlp-broken-value = broken value in { $element }: “{ $raw }”
mlp-missing-value = { $parent } has no { $element }
mlp-centre-only = { $cause }; only the centre of the area is known
mlp-zero-position = the coordinates 0, 0 are not a position
mlp-other-system = the coordinates are in “{ $name }”, not WGS 84
mlp-unknown-shape = unknown shape: { $name }
mlp-no-shape = the answer gives neither an area nor an address
mlp-too-few-corners = the points of { $element } enclose no area
mlp-too-many-corners = the shape has more than { $limit } corners
mlp-inner-ring-only = the polygon has only an inner ring, shown as its outline
mlp-line-as-circle = the position is a line, shown as the circle that holds it
mlp-over-limit = the answer is too long: the rest is only in the raw text

# nue112 locate
help-locate = Decode a location message
help-locate-file = An MLP answer from the CED, or a contact card that holds one; - for standard input
help-locate-json = Write the result as JSON
locate-position = Position { $number }: { $what }
locate-no-position = No position
locate-subscriber = Subscriber: { $value }
locate-postcode = Postcode: { $value }
locate-detail = Details: { $value }
locate-area = Area: { $shape }
locate-point = Best guess: { $point }
locate-time = Measured: { $time } ({ $age } ago)
locate-time-days = Measured: { $time } ({ $days } days ago)
locate-time-ahead = Measured: { $time } (in the future, by this clock)
locate-comuni = Comuni: { $comuni }
locate-no-comune = No Italian comune found
locate-problem = Warning: { $problem }
locate-extra = Also given, { $name }: { $text }
