using Haplotint.Formats;
using Haplotint.Fragments;

namespace Haplotint.Alleles;

/// <summary>The rates of gaps at one base of the reference.</summary>
/// <param name="InsertionFactor">How many times likelier than usual an insertion is.</param>
/// <param name="Deletion">The chance that a deletion begins.</param>
/// <param name="DeletionExtension">The chance that one goes on.</param>
internal readonly record struct GapRates(float InsertionFactor, float Deletion, float DeletionExtension);

/// <summary>The error rates of one sequencing run, learnt from its reads' differences from the reference.</summary>
internal sealed class ErrorProfile
{
    /// <summary>Higher qualities count as the one before this, which itself stands for a read that has none.</summary>
    public const int NoQuality = 63;

    // Enough to know a rate of 1 in 1,000 to a tenth.
    private const int BasesToLearnFrom = 100_000;

    // Measuring a run takes long, and one base in this many shows well enough how common each length is.
    private const int RunSampling = 7;

    // A longer gap is a variant, or a misalignment.
    private const int LongestError = 10;

    // The chance that any call is wrong for a reason that neither quality nor alignment shows.
    private const double LeastError = 1e-3;

    private const double UnknownQualityError = 0.03;

    private readonly int[] bases = new int[NoQuality + 1];
    private readonly int[] mismatches = new int[NoQuality + 1];
    private readonly int[] insertions = new int[NoQuality + 1];
    private readonly int[] basesInRun = new int[ReferenceWindow.LongestRun + 1];
    private readonly int[] insertionsInRun = new int[ReferenceWindow.LongestRun + 1];
    private readonly int[] deletionsInRun = new int[ReferenceWindow.LongestRun + 1];
    private readonly int[] deletedInRun = new int[ReferenceWindow.LongestRun + 1];
    private int seen, inserted, nextUpdate;

    public ErrorProfile() => Update();

    /// <summary>By quality: the chance that a base is one particular wrong base.</summary>
    public float[] Substitution { get; } = new float[NoQuality + 1];

    /// <summary>By quality: the chance that a base begins an insertion, and is this particular base.</summary>
    public float[] Insertion { get; } = new float[NoQuality + 1];

    /// <summary>By quality: the weight of a base that lies in a clean alignment.</summary>
    public byte[] CleanWeight { get; } = new byte[NoQuality + 1];

    /// <summary>By the length of the run of one base that a position lies in: the rates of gaps there.</summary>
    public GapRates[] Gaps { get; } = new GapRates[ReferenceWindow.LongestRun + 1];

    public float InsertionExtension { get; private set; }

    /// <summary>The weight of a call whose rival is this many times as likely; 0 if it says next to nothing.</summary>
    public static byte Weight(double rival) => (byte)Math.Max(0, Math.Round(Phred.FromRatio(rival + LeastError)));

    public static int Bin(ReadOnlySpan<byte> qualities, int index) =>
        qualities.IsEmpty ? NoQuality : Math.Min((int)qualities[index], NoQuality - 1);

    /// <summary>Counts a read's errors away from the variants, until enough are seen.</summary>
    public void Learn(AlignmentRecord read, ReferenceWindow known)
    {
        if (seen >= BasesToLearnFrom)
            return;
        var qualities = read.Qualities;
        int position = read.Start, index = 0;
        foreach (var step in read.Cigar)
        {
            if (step.IsAligned)
            {
                int from = Math.Max(position, known.Start), to = Math.Min(position + step.Length, known.End);
                CountBases(read, from, to, index - position, known);
            }
            else if (step is { Op: CigarOp.Insertion or CigarOp.Deletion, Length: > 0 and <= LongestError }
                && known.IsSettled(position))
            {
                // A deletion may follow the read's last base.
                CountGap(step, Bin(qualities, Math.Min(index, read.Length - 1)), known.RunLength(position));
            }
            (position, index) = (position + step.ReferenceLength, index + step.ReadLength);
        }
        if (seen >= Math.Min(nextUpdate, BasesToLearnFrom))
            Update();
    }

    private void CountBases(AlignmentRecord read, int from, int to, int shift, ReferenceWindow known)
    {
        ReadOnlySpan<byte> qualities = read.Qualities, packed = read.PackedBases;
        for (int position = from; position < to; position++)
        {
            if (!known.IsSettled(position))
                continue;
            int code = AlignmentRecord.BaseCode(packed, position + shift), bin = Bin(qualities, position + shift);
            seen++;
            bases[bin]++;
            mismatches[bin] += code != 0 && (code & known[position]) == 0 ? 1 : 0;
            if (seen % RunSampling == 0)
                basesInRun[known.RunLength(position)] += RunSampling;
        }
    }

    private void CountGap(CigarStep gap, int bin, int run)
    {
        if (gap.Op == CigarOp.Insertion)
        {
            insertions[bin]++;
            insertionsInRun[run]++;
            inserted += gap.Length;
        }
        else
        {
            deletionsInRun[run]++;
            deletedInRun[run] += gap.Length;
        }
    }

    private void Update()
    {
        nextUpdate = 2 * seen;
        float insertion = (insertions.Sum() + 1f) / (seen + 1000);
        float deletion = (deletionsInRun.Sum() + 1f) / (seen + 1000);
        InsertionExtension = Extension(insertions.Sum(), inserted, 0.2f);
        // Long runs are rare, so each length's rates are drawn toward those of the length before.
        var rates = new GapRates(1, deletion, 0.2f);
        for (int run = 1; run < Gaps.Length; run++)
        {
            Gaps[run] = rates = new GapRates(
                (float)Shrink(insertionsInRun[run], basesInRun[run] * insertion, rates.InsertionFactor),
                (float)Shrink(deletionsInRun[run], basesInRun[run], rates.Deletion),
                Extension(deletionsInRun[run], deletedInRun[run], rates.DeletionExtension));
        }

        ByQuality(mismatches, Substitution, outcomes: 3);
        ByQuality(insertions, Insertion, outcomes: 4);
        for (int bin = 0; bin <= NoQuality; bin++)
        {
            // A base is also replaced by a deletion next to an insertion, which an aligner shows as a mismatch.
            double wrong = Substitution[bin] + 4 * Insertion[bin] * deletion;
            CleanWeight[bin] = Weight(wrong / (1 - 3 * Substitution[bin]));
        }
    }

    private static float Extension(int gaps, int gapBases, float expected) =>
        (float)Math.Clamp(Shrink(gapBases - gaps, gapBases, expected), 0.1, 0.7);

    /// <summary>A rate of events, drawn toward what was expected by as much as two events would.</summary>
    private static double Shrink(double events, double chances, double expected) =>
        (events + 2) / (chances + 2 / expected);

    /// <summary>
    /// A quality's own counts, drawn toward what its Phred value says once that is scaled to all counts.
    /// </summary>
    private void ByQuality(int[] events, float[] rates, int outcomes)
    {
        double expected = 0;
        for (int bin = 0; bin <= NoQuality; bin++)
            expected += bases[bin] * Nominal(bin);
        double scale = (events.Sum() + 1) / (expected + 1);
        for (int bin = 0; bin <= NoQuality; bin++)
        {
            double rate = Shrink(events[bin], bases[bin], scale * Nominal(bin));
            rates[bin] = (float)Math.Clamp(rate, 1e-5, 0.7) / outcomes;
        }

        static double Nominal(int bin) => bin == NoQuality ? UnknownQualityError : Phred.Ratios[bin];
    }
}
