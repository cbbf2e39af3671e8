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
