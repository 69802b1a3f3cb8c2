using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Haplotint.Formats;

namespace Haplotint.Alleles;

/// <summary>An insertion before a position, or a deletion from it on, moved as far left as it goes.</summary>
/// <param name="Position">The first base after the anchor.</param>
/// <param name="Length">Positive for an insertion, negative for a deletion.</param>
/// <param name="Inserted">The inserted bases, two bits each, the last lowest.</param>
internal readonly record struct Gap(int Position, int Length, ulong Inserted)
{
    /// <summary>The most bases that <see cref="Inserted"/> holds.</summary>
    public const int Longest = 32;

    public string Letters => string.Create(Math.Max(0, Length), Inserted, (letters, bits) =>
    {
        for (int i = letters.Length - 1; i >= 0; i--, bits >>= 2)
            letters[i] = "ACGT"[(int)(bits & 3)];
    });
}

/// <summary>
/// Counts the bases that reads show at each position of a stretch; given a reference, their gaps too.
/// </summary>
internal sealed class Pileup(int start, int end, ReferenceWindow? reference, int leastQuality = Pileup.LeastQuality)
{
    // A base below this quality is about as likely wrong as right.
    private const int LeastQuality = 4;

    private readonly int[] counts = new int[4 * (end - start)];

    // How many reads begin, less how many end, at each position.
    private readonly int[] steps = new int[end - start + 1];

    private static ReadOnlySpan<byte> LetterOfCode => [4, 0, 1, 4, 2, 4, 4, 4, 3, 4, 4, 4, 4, 4, 4, 4];

    public int Start => start;

    public int End => end;

    public Dictionary<Gap, int> Gaps { get; } = [];

    /// <summary>The counts of A, C, G and T.</summary>
    public ReadOnlySpan<int> this[int position] => counts.AsSpan(4 * (position - start), 4);

    public void Add(AlignmentRecord read)
    {
        int position = read.Start, index = 0;
        foreach (var step in read.Cigar)
        {
            if (position >= end + SiteWindow.Reach)
                break;
            if (step.IsAligned)
                AddBases(read, Math.Max(position, start), Math.Min(position + step.Length, end), index - position);
            else if (reference is not null && IsGap(step) && position > start)
                AddGap(read, step, position, index, reference);
            if (step.Op != CigarOp.Skip && position < end && position + step.ReferenceLength > start)
            {
                steps[Math.Max(position, start) - start]++;
                steps[Math.Min(position + step.ReferenceLength, end) - start]--;
            }
            (position, index) = (position + step.ReferenceLength, index + step.ReadLength);
        }
    }

    /// <summary>Adds all that a pile-up of the same stretch has counted.</summary>
    public void Add(Pileup other)
    {
        TensorPrimitives.Add<int>(counts, other.counts, counts);
        TensorPrimitives.Add<int>(steps, other.steps, steps);
        foreach (var (gap, count) in other.Gaps)
            CollectionsMarshal.GetValueRefOrAddDefault(Gaps, gap, out _) += count;
    }

    /// <summary>For each position from <see cref="Start"/>, the reads that cover it or delete it.</summary>
    public int[] Depths()
    {
        var depths = new int[end - start];
        for (int i = 0, depth = 0; i < depths.Length; i++)
            depths[i] = depth += steps[i];
        return depths;
    }

    /// <summary>The commonest base at each position, to stand in for a reference.</summary>
    public ReferenceWindow Consensus()
    {
        var codes = new byte[end - start];
        for (int i = 0; i < codes.Length; i++)
        {
            var here = this[start + i];
            int most = Math.Max(Math.Max(here[0], here[1]), Math.Max(here[2], here[3]));
            codes[i] = most == 0 ? ReferenceWindow.Any : (byte)(1 << here.IndexOf(most));
        }
        return new ReferenceWindow(start, codes);
    }

    private static bool IsGap(CigarStep step) => step is { Op: CigarOp.Insertion or CigarOp.Deletion, Length: > 0 };

    private void AddBases(AlignmentRecord read, int from, int to, int shift)
    {
        ReadOnlySpan<byte> qualities = read.Qualities, packed = read.PackedBases;
        var cells = counts.AsSpan();
        int least = qualities.IsEmpty ? 0 : leastQuality;
        for (int index = from + shift, cell = 4 * (from - start); index < to + shift; index++, cell += 4)
        {
            int code = AlignmentRecord.BaseCode(packed, index);
            if (code == 0 && reference is not null)
                code = reference[index - shift];
            // Quality 0 wraps around and passes: it is what some tools write for none.
            if (LetterOfCode[code] is < 4 and var letter && (least == 0 || (byte)(qualities[index] - 1) >= least - 1))
                cells[cell + letter]++;
        }
    }

    private void AddGap(AlignmentRecord read, CigarStep step, int position, int index, ReferenceWindow bases)
    {
        int length = step.Length, lowest = Math.Max(1, position - SiteWindow.Reach / 2);
        ulong inserted = 0;
        if (length > Gap.Longest)
            return;
        if (step.Op == CigarOp.Deletion)
        {
            while (position > lowest && bases[position - 1] == bases[position + length - 1])
                position--;
        }
        else
        {
            for (int i = 0; i < length; i++)
            {
                if (!BitOperations.IsPow2(read.BaseCode(index + i)))
                    return;
                inserted = (inserted << 2) | (uint)BitOperations.TrailingZeroCount(read.BaseCode(index + i));
            }
            for (; position > lowest && bases[position - 1] == 1 << (int)(inserted & 3); position--)
                inserted = (inserted >> 2) | ((inserted & 3) << (2 * length - 2));
        }
        var gap = new Gap(position, step.Op == CigarOp.Deletion ? -length : length, inserted);
        if (position > start && position <= end)
            CollectionsMarshal.GetValueRefOrAddDefault(Gaps, gap, out _)++;
    }
}
