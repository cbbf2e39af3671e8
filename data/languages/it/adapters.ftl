http-no-client = impossibile preparare le connessioni TLS: { $detail }
http-no-certificate = non contiene alcun certificato in formato PEM
http-bad-url = «{ $url }» non è un indirizzo http:// o https://
http-plain = { $url } non è cifrato e porta fuori da questa macchina: usare https:// oppure --allow-plain-http
http-broken-answer = la risposta si è interrotta: { $detail }
http-answer-too-large = la risposta supera il limite di { $limit } byte
