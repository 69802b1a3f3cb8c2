using System.Runtime.InteropServices;

namespace Haplotint.Strains;

internal sealed partial class Pileup
{
    /// <summary>
    /// Adds one thread's reads to a pileup, many at a time. Counted one by one, each difference would wait for its
    /// counter to come over from another core.
    /// </summary>
    internal sealed class Feed
    {
        private const int ShortestBreak = 8, NotesPerFlush = 1 << 14;

        // Indexes into the counts: to be raised, or, with all bits flipped, to be lowered.
        private readonly List<int> notes = [];
        private readonly List<(int Position, int Length, int Strand)> longGaps = [];
        private readonly List<byte> insertedBases = [];

        /// <param name="pileup">That of the read's strain, and the same until the next <see cref="Flush"/>.</param>
        /// <param name="read">The read.</param>
        /// <param name="goodFrom">The lowest stored byte that is a base of good quality.</param>
        /// <param name="sure">Whether no other strain fits it as well.</param>
        public void Add(Pileup pileup, in AlignedRead read, int goodFrom, bool sure)
        {
            if (!read.Placement.IsPlaced)
                return;
            int strand = read.Header.Reverse ? 1 : 0, start = read.Placement.Start, end = start;
            for (var stretch = read.Stretches; stretch.Next(); end = stretch.End)
            {
                var calls = read.Calls.Slice(stretch.Offset, stretch.Length);
                var bases = pileup.Draft.Bases.AsSpan(stretch.Position);
                for (int i = 0; (i = Mismatches.Next(calls, bases, i)) < calls.Length; i++)
                {
                    int letter = calls[i] & 3;
                    Raise(stretch.Position + i, calls[i] < goodFrom ? Void
                        : read.IsAtEdge(stretch.Offset + i) ? AtEdge + letter
                        : 2 * letter + strand);
                }

                if (stretch.GapAfter != 0)
                    AddGap(stretch.End, stretch.GapAfter, read.Calls[(stretch.Offset + stretch.Length)..], strand);
            }

            Cover(start, end, Covering + strand);
            if (sure)
                Cover(start, end, Sure);
            if (read.Placement.From >= ShortestBreak)
                Raise(start, Broken);
            if (read.Calls.Length - read.Placement.To >= ShortestBreak)
                Raise(end - 1, Broken);
            if (notes.Count >= NotesPerFlush)
                Flush(pileup);
        }

        public void Flush(Pileup pileup)
        {
            lock (pileup.gate)
            {
                int[] counts = pileup.counts;
                foreach (int note in CollectionsMarshal.AsSpan(notes))
                    counts[note ^ (note >> 31)] += note >> 31 | 1;
                var bases = CollectionsMarshal.AsSpan(insertedBases);
                foreach (var (position, length, strand) in longGaps)
                {
                    CountLongGap(pileup, position, length, bases[..Math.Max(0, length)], strand);
                    bases = bases[Math.Max(0, length)..];
                }
            }

            notes.Clear();
            longGaps.Clear();
            insertedBases.Clear();
        }

        private static void CountLongGap(Pileup pileup, int position, int length, ReadOnlySpan<byte> added, int strand)
        {
            ulong hash = 0;
            foreach (byte letter in added)
                hash = hash * 5 + letter;
            var key = (position, length, hash);
            ref var gap = ref CollectionsMarshal.GetValueRefOrAddDefault(pileup.longGaps, key, out _);

            // Most gaps are errors that come once, and need no copy of their bases.
            var edit = gap.Count == 1 ? new Edit(position, Math.Max(0, -length), added.ToArray()) : gap.Edit;
            gap = new Observed(edit, gap.Forward + 1 - strand, gap.Reverse + strand);
        }

        private void AddGap(int position, int length, ReadOnlySpan<byte> after, int strand)
        {
            for (int i = 0; i < -length; i++)
                Raise(position + i, Void);
            if (Math.Abs(length) == 1)
            {
                Raise(position, 2 * (length < 0 ? Deletion : Insertion + (after[0] & 3)) + strand);
                return;
            }

            // Noisy reads put a long gap in many places and spell it in many ways, so it counts as a break too.
            if (Math.Abs(length) >= ShortestBreak)
                Raise(position, Broken);
            longGaps.Add((position, length, strand));
            foreach (byte call in after[..Math.Max(0, length)])
                insertedBases.Add((byte)(call & 3));
        }

        private void Cover(int start, int end, int field)
        {
            Raise(start, field);
            notes.Add(~(end * Fields + field));
        }

        private void Raise(int position, int field) => notes.Add(position * Fields + field);
    }
}
