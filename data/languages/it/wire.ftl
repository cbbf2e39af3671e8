# A position in one line
fix-point = Punto
fix-circle = Cerchio { $radius } m
fix-ellipse = Ellisse { $major }×{ $minor } m
fix-arc = Settore { $inner }–{ $outer } m
fix-polygon = Poligono di { $corners } vertici
fix-with-confidence = { $shape } · { $percent }%
fix-address = { $address }
fix-no-address = Indirizzo non fornito

# XML
xml-empty = il messaggio è vuoto
xml-malformed = riga { $line }: XML non valido ({ $detail })
xml-cut-short = riga { $line }: il messaggio finisce prima del previsto
xml-entity = riga { $line }: l'entità &{ $name }; non è ammessa
xml-too-deep = riga { $line }: più di { $limit } livelli di elementi
xml-too-many-nodes = più di { $limit } nodi XML

# Notes on a sent card
contact-card-misfit = Valore di { $element } non ammesso dal tracciato: { $value }
contact-card-stand-ins = Dati non noti, compilati con valori fittizi da ignorare: { $elements }
