http-no-client = TLS connections cannot be set up: { $detail }
http-no-certificate = it holds no certificate in PEM format
http-bad-url = "{ $url }" is not an http:// or https:// address
http-plain = { $url } is not encrypted and leads off this machine: use https:// or give --allow-plain-http
http-broken-answer = the answer broke off: { $detail }
http-answer-too-large = the answer is over the limit of { $limit } bytes
