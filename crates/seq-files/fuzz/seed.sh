#!/bin/sh
# Fills the corpus with the specimens, plain and in every compression, and with a BAM file.
set -e
cd "$(dirname "$0")"
mkdir -p corpus/reader
cp ../tests/specimens/* corpus/reader
{
    printf 'BAM\1\0\0\0\0\0\0\0\0\45\0\0\0\377\377\377\377\377\377\377\377\2\0\110\22\0\0\24\0\2\0\0\0'
    printf '\377\377\377\377\377\377\377\377\0\0\0\0a\0\22\40\41'
} > corpus/reader/one.bam
for name in plain.fastq order.csv one.bam; do
    for program in gzip zstd xz bzip2; do
        $program -c "corpus/reader/$name" > "corpus/reader/$name.$program"
    done
done
