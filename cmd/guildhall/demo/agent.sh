#!/bin/sh
# A script that stands in for a coding agent. It calls no model and understands nothing.
prompt=$(cat)
echo "I am a scripted agent, not a model."
case "$prompt" in
*"Your last attempt failed"*)
	echo "The gate wants the old greeting when no name is given. Adding a default."
	printf '#!/bin/sh\necho "Hello, ${1:-world}!"\n' >greet.sh
	;;
*"Greet people by name"*)
	echo "Using the first argument as the name. My script forgets the default, so that a gate fails."
	printf '#!/bin/sh\necho "Hello, $1!"\n' >greet.sh
	;;
*)
	title=$(printf '%s\n' "$prompt" | sed -n 's/^# //p' | head -n 1)
	echo "I have no script for this ticket, so I only write its title in a note."
	mkdir -p notes
	printf '%s\n' "$title" >"notes/${title%%:*}.md"
	;;
esac
