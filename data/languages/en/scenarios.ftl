# Generated callers
shift-title = A generated shift (seed { $seed }), with fictional callers
caller-town = In { $town } ({ $province }).
caller-floor = On floor { $floor }.
caller-outdoors = We are in the street.
caller-nobody-hurt = No, nobody.
caller-someone-hurt = Yes, please hurry!
sim-card-refused = simulated fault

# The checker
check-warning = warning: { $cause }
check-summary = calls { $calls }, mistakes { $mistakes }, warnings { $warnings }
check-failed = mistakes to mend: { $count }
check-no-calls = there is no [[call]]
check-id-twice = another call already has the id “{ $id }”
check-routing-number = this is no routing number, such as C97021129244
check-no-position = it holds neither a position nor an error
check-undecodable = { $key } cannot be decoded: { $cause }
check-fix-outside = the fix does not reach { $comune }; if the event is elsewhere, put "comune" in asks
check-street-unlisted = { $street } is not among the streets of { $comune }, so it would be forced
check-unknown-event = the site { $site } has no event “{ $name }”
check-unknown-centre = the site { $site } has no centre “{ $name }”
check-unknown-body = the site { $site } has no body “{ $name }”
check-unknown-language = “{ $name }” is not the code of a known language, such as de
check-router = { $expected } is expected, but the desk proposes { $proposed } ({ $rules })

# A drill's injections
decision-inject = drill event
inject-not-live = Calls and faults can be injected only in a drill.
inject-done = Injected: { $what }
pick-injection = What happens?
verb-inject = Inject
verb-inject-does = In a drill, inject a call or a fault
inject-call = One call
inject-flood = A flood, with ten callers
inject-pile-up = A pile-up, with twenty callers
inject-break-ced = The CED stops answering
inject-mend-ced = The CED answers again
inject-break-psaps = The PSAP2s are busy
inject-mend-psaps = The PSAP2s are free again
inject-break-receivers = The receivers refuse cards
inject-mend-receivers = The receivers accept cards again
inject-break-recorder = The recorder fails
inject-mend-recorder = The recorder works again
inject-break-pbx = The PBX fails
inject-mend-pbx = The PBX works again

# Help
help-scenario = Check and generate scenario files
help-scenario-check = Name every mistake in a scenario, with its line
help-scenario-check-files = The files to check; - is standard input
help-scenario-generate = Print a generated shift as a scenario file
help-scenario-generate-level = How hard it is: quiet, normal, busy or surge
help-scenario-generate-seed = The same number gives the same shift
help-scenario-generate-minutes = How long it lasts, up to 720 minutes
help-sim-level = Play a shift generated over the site's territory: quiet, normal, busy or surge
