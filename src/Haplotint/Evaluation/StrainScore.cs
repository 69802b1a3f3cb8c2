namespace Haplotint.Evaluation;

/// <summary>How near reported strains are to the true ones. docs/evaluation.md defines the figures.</summary>
internal sealed class StrainScore
{
    /// <summary>The edits per base up to which a strain counts as recovered.</summary>
    private const double MostDistance = 0.005;

    /// <summary>A sequence whose length is further off than this share cannot stand for a strain.</summary>
    private const double LengthSlack = 0.1;

    /// <summary>True frequencies that sum to more than rounding explains are percentages, or are per segment.</summary>
    private const double WholePopulation = 1.01;

    /// <summary>More than any distance, so that as many strains as possible get a partner.</summary>
    private const double Unpaired = 10;

    public StrainScore(List<StrainSequence> truth, List<StrainSequence> reported, RunContext context)
    {
        double[][] distances = [.. truth.Select(_ => new double[reported.Count])];
        context.For(truth.Count * reported.Count, pair =>
        {
            var (t, r) = Math.DivRem(pair, reported.Count);
            distances[t][r] = Distance(truth[t], reported[r]);
        });
        var pairs = Partners(distances, reported.Count);

        (Strains, Recovered, Extra) = (truth.Count, pairs.Count, reported.Count - pairs.Count);
        Exact = pairs.Count(pair => distances[pair.True][pair.Reported] == 0);
        Covered = pairs.Sum(pair => Math.Min(1, (double)reported[pair.Reported].Known / truth[pair.True].Bases.Length))
            / Math.Max(1, pairs.Count);
        EditsKb = 1000 * distances.Average(row => row.Min());
        if (Total(truth) is > 0 and var trueTotal && Total(reported) is > 0 and var reportedTotal)
        {
            double scale = trueTotal > WholePopulation ? trueTotal : 1;
            FrequencyError = Math.Max(0, 1 - pairs.Sum(pair => Math.Min(
                truth[pair.True].Frequency!.Value / scale, reported[pair.Reported].Frequency!.Value / reportedTotal)));
        }
        else
        {
            context.Warn("frequencies are not compared, since not every header has one. Write them like freq:0.25.");
        }
    }

    public int Strains { get; }

    public int Recovered { get; }

    public int Exact { get; }

    public int Extra { get; }

    public double Covered { get; }

    public double EditsKb { get; }

    public double? FrequencyError { get; }

    private static double? Total(List<StrainSequence> strains) =>
        strains.Exists(strain => strain.Frequency is null) ? null : strains.Sum(strain => strain.Frequency);

    private static double Distance(StrainSequence truth, StrainSequence reported)
    {
        int length = truth.Bases.Length, other = reported.Bases.Length;
        if (length == 0 || reported.Known < (1 - LengthSlack) * length || other > (1 + LengthSlack) * length)
            return 1;
        var (shorter, longer) = other < length ? (reported.Bases, truth.Bases) : (truth.Bases, reported.Bases);
        return (double)EditDistance.Within(shorter, longer) / shorter.Length;
    }

    /// <summary>Pairs one to one. A reported strain can stand only for the one true strain nearest to it.</summary>
    private static List<(int True, int Reported)> Partners(double[][] distances, int reportedCount)
    {
        int[] standsFor =
        [
            .. from r in Enumerable.Range(0, reportedCount)
               let least = distances.Min(row => row[r])
               let isClear = least <= MostDistance && distances.Count(row => row[r] == least) == 1
               select isClear ? Array.FindIndex(distances, row => row[r] == least) : Matching.None,
        ];
        int[] partners = Matching.Cheapest(
            distances.Length, reportedCount, (t, r) => standsFor[r] == t ? distances[t][r] : Unpaired);
        return [.. partners.Index().Where(pair => pair.Item != Matching.None && standsFor[pair.Item] == pair.Index)];
    }
}
