#!/bin/sh
got=$(sh greet.sh)
[ "$got" = "Hello, world!" ] || { echo "with no name: got '$got', want 'Hello, world!'"; exit 1; }
echo ok
