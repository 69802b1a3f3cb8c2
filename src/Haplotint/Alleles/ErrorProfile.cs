using Haplotint.Formats;
using Haplotint.Fragments;

namespace Haplotint.Alleles;

/// <summary>The error rates of one sequencing run, learnt from its reads' differences from the reference.</summary>
internal sealed class ErrorProfile
{
    /// <summary>Higher qualities count as the one before this, which itself stands for a read that has none.</summary>
    public const int NoQuality = 63;

    // Enough to know a rate of 1 in 1,000 to a tenth.
    private const int BasesToLearnFrom = 100_000;

    // A longer gap is a variant, or a misalignment.
    private const int LongestError = 10;

    // The chance that any call is wrong for a reason that neither quality nor alignment shows.
    private const double LeastError = 1e-3;
    private const int LeastWeight = 2;

    private const double UnknownQualityError = 0.03;

    private readonly int[] bases = new int[NoQuality + 1];
    private readonly int[] mismatches = new int[NoQuality + 1];
    private readonly int[] insertions = new int[NoQuality + 1];
    private readonly int[] basesInRun = new int[ReferenceWindow.LongestRun + 1];
    private readonly int[] gapsInRun = new int[ReferenceWindow.LongestRun + 1];
    private int seen, deletions, gapBases, nextUpdate;

    public ErrorProfile() => Update();

    /// <summary>By quality: the chance that a base is one particular wrong base.</summary>
    public float[] Substitution { get; } = new float[NoQuality + 1];

    /// <summary>By quality: the chance that a base begins an insertion, and is this particular base.</summary>
    public float[] Insertion { get; } = new float[NoQuality + 1];

    /// <summary>By quality: the weight of a base that lies in a clean alignment.</summary>
    public byte[] CleanWeight { get; } = new byte[NoQuality + 1];

    /// <summary>By the length of a run of one base: how many times likelier than usual a gap is there.</summary>
    public float[] GapFactor { get; } = new float[ReferenceWindow.LongestRun + 1];

    public float Deletion { get; private set; }

    public float GapExtension { get; private set; }

    /// <summary>The weight of a call whose rival is this many times as likely; 0 if it says next to nothing.</summary>
    public static byte Weight(double rival) =>
        Math.Round(Phred.FromRatio(rival + LeastError)) is >= LeastWeight and double weight ? (byte)weight : (byte)0;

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
                for (int i = Math.Max(0, known.Start - position); i < step.Length && position + i < known.End; i++)
                    CountBase(read.BaseCode(index + i), Bin(qualities, index + i), position + i, known);
            }
            else if (step is { Op: CigarOp.Insertion or CigarOp.Deletion, Length: > 0 and <= LongestError }
                && known.IsSettled(position))
            {
                _ = step.Op == CigarOp.Insertion ? insertions[Bin(qualities, index)]++ : deletions++;
                gapsInRun[known.RunLength(position)]++;
                gapBases += step.Length;
            }
            (position, index) = (position + step.ReferenceLength, index + step.ReadLength);
        }
        if (seen >= Math.Min(nextUpdate, BasesToLearnFrom))
            Update();
    }

    private void CountBase(int code, int bin, int position, ReferenceWindow known)
    {
        if (!known.IsSettled(position))
            return;
        seen++;
        bases[bin]++;
        basesInRun[known.RunLength(position)]++;
        mismatches[bin] += code != 0 && (code & known[position]) == 0 ? 1 : 0;
    }

    private void Update()
    {
        nextUpdate = 2 * seen;
        int gaps = gapsInRun.Sum();
        Deletion = (deletions + 1f) / (seen + 1000);
        GapExtension = Math.Clamp((gapBases - gaps + 2f) / (gapBases + 10), 0.1f, 0.6f);
        for (int run = 1; run < GapFactor.Length; run++)
            GapFactor[run] = (gapsInRun[run] + 3f) / (basesInRun[run] * (gaps + 1f) / (seen + 1000) + 3);

        ByQuality(mismatches, Substitution, outcomes: 3);
        ByQuality(insertions, Insertion, outcomes: 4);
        for (int bin = 0; bin <= NoQuality; bin++)
        {
            // A base is also replaced by a deletion next to an insertion, which an aligner shows as a mismatch.
            double wrong = Substitution[bin] + 4 * Insertion[bin] * Deletion;
            CleanWeight[bin] = Weight(wrong / (1 - 3 * Substitution[bin]));
        }
    }

    /// <summary>A quality's own counts, drawn toward what its Phred value says once that is scaled to all counts.</summary>
    private void ByQuality(int[] events, float[] rates, int outcomes)
    {
        const double PriorEvents = 2;
        double expected = 0;
        for (int bin = 0; bin <= NoQuality; bin++)
            expected += bases[bin] * Nominal(bin);
        double scale = (events.Sum() + 1) / (expected + 1);
        for (int bin = 0; bin <= NoQuality; bin++)
        {
            double rate = (events[bin] + PriorEvents) / (bases[bin] + PriorEvents / (scale * Nominal(bin)));
            rates[bin] = (float)Math.Clamp(rate, 1e-5, 0.7) / outcomes;
        }

        static double Nominal(int bin) => bin == NoQuality ? UnknownQualityError : Phred.Ratios[bin];
    }
}
