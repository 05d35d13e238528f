#!/bin/sh
# Encodes two DNA strands, gives each an error that synthesis might make, and repairs them.
# Needs `insdel` on the PATH.
set -eu
code=vt-qary-edit:q=4,m=24

printf '>loses a base\nACGTACGTTTGACCAGTAGGCATC\n>gains a base\nGGGGGGGGAAAAAAAACCCCTTTT\n' |
    insdel encode $code --alphabet ACGT |
    sed -e '2s/.//10' -e '4s/./&T/20' |
    insdel decode $code --alphabet ACGT
