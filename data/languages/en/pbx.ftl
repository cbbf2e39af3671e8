pbx-bad-endpoint = { $setting } must be an Asterisk endpoint (technology/name) that holds { $place }
pbx-bad-app = app may hold only letters, digits, dots and dashes
pbx-bad-caller-id = caller_id must be a phone number, with no spaces
