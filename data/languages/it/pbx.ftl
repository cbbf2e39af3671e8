pbx-bad-endpoint = { $setting } deve essere un endpoint di Asterisk (tecnologia/nome) che contiene { $place }
pbx-bad-app = app può contenere solo lettere, cifre, punti e trattini
pbx-bad-caller-id = caller_id deve essere un numero di telefono, senza spazi
