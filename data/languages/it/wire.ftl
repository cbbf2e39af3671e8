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

# Errors that the CED states
fault-system-failure = Guasto del servizio di localizzazione ({ $stated })
fault-unknown-subscriber = Utenza sconosciuta ({ $stated })
fault-absent-subscriber = Telefono non raggiungibile ({ $stated })
fault-method-failure = La rete non ha trovato la posizione ({ $stated })
fault-other = Errore { $stated }

# Location messages
location-not-xml = riga 1: non è una risposta MLP né una scheda contatto, inizia con «{ $start }»
location-unknown-kind = <{ $name }> non è una risposta MLP né una scheda contatto
location-unreadable = Risposta illeggibile: { $cause }
location-in-card = nella risposta del CED allegata alla scheda: { $cause }
location-none-in-card = la scheda non contiene una risposta del CED
mlp-is-request = <{ $name }> è una richiesta MLP, non una risposta: non contiene posizioni
mlp-broken-value = valore non valido in { $element }: «{ $raw }»
mlp-missing-value = in { $parent } manca { $element }
mlp-centre-only = { $cause }; è noto solo il centro dell'area
mlp-zero-position = le coordinate 0, 0 non sono una posizione
mlp-other-system = le coordinate non sono in WGS 84 ma in «{ $name }»
mlp-unknown-shape = forma sconosciuta: { $name }
mlp-no-shape = la risposta non indica né un'area né un indirizzo
mlp-too-few-corners = i punti di { $element } non racchiudono un'area
mlp-too-many-corners = la forma ha più di { $limit } vertici
mlp-inner-ring-only = il poligono ha solo il bordo interno, mostrato come contorno
mlp-line-as-circle = la posizione è una linea, mostrata come il cerchio che la contiene
mlp-over-limit = la risposta è troppo lunga: il resto è solo nel testo originale

# nue112 locate
help-locate = Decodifica un messaggio di localizzazione
help-locate-file = Una risposta MLP del CED, o una scheda contatto che la contiene; - per lo standard input
help-locate-json = Scrive il risultato in JSON
locate-position = Posizione { $number }: { $what }
locate-no-position = Nessuna posizione
locate-subscriber = Intestatario: { $value }
locate-postcode = CAP: { $value }
locate-detail = Dettagli: { $value }
locate-area = Area: { $shape }
locate-point = Punto stimato: { $point }
locate-time = Rilevata: { $time } ({ $age } fa)
locate-time-days = Rilevata: { $time } ({ $days } giorni fa)
locate-time-ahead = Rilevata: { $time } (nel futuro, per questo orologio)
locate-comuni = Comuni: { $comuni }
locate-no-comune = Nessun comune italiano individuato
locate-problem = Attenzione: { $problem }
locate-extra = Altro dato, { $name }: { $text }
