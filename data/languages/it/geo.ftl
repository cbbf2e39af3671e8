comune-unknown = nessun comune ha il nome o il codice «{ $name }»
comune-unknown-like = nessun comune ha il nome «{ $name }»; i più simili: { $candidates }
comune-ambiguous = più comuni si chiamano «{ $name }»: scrivere uno tra { $candidates }
