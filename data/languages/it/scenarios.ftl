# Generated callers
shift-title = Un turno generato (seme { $seed }), con chiamanti immaginari
caller-town = A { $town } ({ $province }).
caller-floor = Al piano { $floor }.
caller-outdoors = Siamo in strada.
caller-nobody-hurt = No, nessuno.
caller-someone-hurt = Sì, fate presto!
sim-card-refused = guasto simulato

# The checker
check-warning = avviso: { $cause }
check-summary = chiamate { $calls }, errori { $mistakes }, avvisi { $warnings }
check-failed = errori da correggere: { $count }
check-no-calls = non c'è nessuna [[call]]
check-id-twice = un'altra chiamata ha già l'id «{ $id }»
check-routing-number = non è un routing number, come C97021129244
check-no-position = non contiene né una posizione né un errore
check-undecodable = { $key } non si può decodificare: { $cause }
check-fix-outside = la posizione non tocca { $comune }; se l'evento è altrove, metti "comune" in asks
check-street-unlisted = { $street } manca tra le vie di { $comune }, quindi risulterebbe forzata
check-unknown-event = la sede { $site } non ha l'evento «{ $name }»
check-unknown-centre = la sede { $site } non ha la centrale «{ $name }»
check-unknown-body = la sede { $site } non ha l'ente «{ $name }»
check-unknown-language = «{ $name }» non è il codice di una lingua nota, come de
check-router = è atteso { $expected }, ma la postazione propone { $proposed } ({ $rules })

# A drill's injections
decision-inject = evento d'esercitazione
inject-not-live = Si possono simulare chiamate e guasti solo in un'esercitazione.
inject-done = Simulato: { $what }
pick-injection = Che cosa succede?
verb-inject = Simula
verb-inject-does = In un'esercitazione, simula una chiamata o un guasto
inject-call = Una chiamata
inject-flood = Un'alluvione, dieci chiamanti
inject-pile-up = Un maxi-tamponamento, venti chiamanti
inject-break-ced = Il CED non risponde
inject-mend-ced = Il CED torna a rispondere
inject-break-psaps = I PSAP2 sono occupati
inject-mend-psaps = I PSAP2 tornano liberi
inject-break-receivers = I PSAP2 rifiutano le schede
inject-mend-receivers = I PSAP2 tornano ad accettare le schede
inject-break-recorder = Il registratore si guasta
inject-mend-recorder = Il registratore riparte
inject-break-pbx = Il centralino si guasta
inject-mend-pbx = Il centralino riparte

# Help
help-scenario = Controlla e genera file di scenario
help-scenario-check = Indica ogni errore di uno scenario, con la sua riga
help-scenario-check-files = I file da controllare; - è lo standard input
help-scenario-generate = Stampa un turno generato, come file di scenario
help-scenario-generate-level = Quanto è intenso: quiet, normal, busy o surge
help-scenario-generate-seed = Lo stesso numero dà lo stesso turno
help-scenario-generate-minutes = Quanto dura, fino a 720 minuti
help-sim-level = Genera un turno sul territorio della sede: quiet, normal, busy o surge
