using System.Numerics;
using System.Runtime.InteropServices;
using Haplotint.Fragments;

namespace Haplotint.Coloring.Mixture;

/// <summary>
/// The sweep for known ploidy: a beam search that extends the haplotypes site by site. A state holds each open
/// fragment's chance of each color, so states do not multiply where a fragment fits two colors equally.
/// </summary>
internal sealed class SiteSweep
{
    private const int BeamWidth = 24;

    // A state this far behind the best, in natural log units, is dropped.
    private const double Margin = 14;

    // The chance that a fragment changes haplotype between two sites. It bounds the harm of a chimeric read.
    private const float Chimera = 1e-6f;

    // States whose signatures lie this near give the open fragments the same colors, and so have the same future.
    private const float SameSignature = 0.1f;

    // Unrelated haplotypes often agree at this many sites in a row.
    private const int AlikeByChance = 6;

    private readonly int ploidy;
    private readonly LaneCalls lanes;
    private readonly ArrangementScorer scorer;
    private readonly Lanes projection;
    private readonly Vector<float>[] scale;
    private readonly List<Step> steps = [];
    private readonly List<(int Parent, Arrangement Arrangement)> trail = [];
    private State[] beam;
    private State[] next;
    private int width = 1;

    private SiteSweep(FragmentSet fragments, int ploidy)
    {
        (this.ploidy, lanes) = (ploidy, new LaneCalls(fragments));
        scorer = new ArrangementScorer(ploidy, lanes);
        projection = new Lanes(1, lanes.Count, 0);
        scale = new Vector<float>[projection.Vectors];
        var rng = new Rng(0);
        for (int lane = 0; lane < lanes.Count; lane++)
            projection[0, lane] = (float)(1 + 4 * rng.NextDouble()) * (rng.Next(2) * 2 - 1);
        (beam, next) = (new State[BeamWidth], new State[BeamWidth]);
        beam[0] = NewState();
    }

    public static Haplotypes Run(
        FragmentSet fragments, SiteColumns columns, SitePrior[] priors, int ploidy, CancellationToken cancellation)
    {
        var sweep = new SiteSweep(fragments, ploidy);
        for (int site = 0; site < priors.Length; site++)
        {
            cancellation.ThrowIfCancellationRequested();
            sweep.lanes.Load(site, columns[site]);
            sweep.scorer.Prepare(priors[site]);
            sweep.Keep(sweep.Extend(priors[site] with { IsEven = true }));
        }

        var haplotypes = new Haplotypes(ploidy, priors.Length);
        for (int site = priors.Length - 1, at = sweep.beam[0].Trail; site >= 0; site--, at = sweep.trail[at].Parent)
            sweep.trail[at].Arrangement.CopyTo(haplotypes[site]);
        return haplotypes;
    }

    /// <summary>The good arrangements for each state, best first.</summary>
    private Span<Step> Extend(in SitePrior prior)
    {
        steps.Clear();
        double best = double.NegativeInfinity;
        for (int parent = 0; parent < width; parent++)
        {
            var state = beam[parent];
            foreach (var (arrangement, gain) in scorer.Climb(state.Sources, prior, scorer.Guess(state.Sources, prior)))
            {
                if (state.Score + gain < best - Margin)
                    continue;
                steps.Add(new Step(state.Score + gain - PartingCost(state, arrangement), parent, arrangement));
                best = Math.Max(best, steps[^1].Score);
            }
        }
        var sorted = CollectionsMarshal.AsSpan(steps);
        sorted.Sort();
        while (sorted[^1].Score < best - Margin)
            sorted = sorted[..^1];
        return sorted;
    }

    /// <summary>
    /// Two haplotypes that have long been identical tend to stay so. Without this prior, the spare one of the two
    /// would lose its reads and take up every wrong dosage around.
    /// </summary>
    private double PartingCost(State state, Arrangement arrangement)
    {
        int longest = 0;
        for (int a = 1, pair = 0; a < ploidy; a++)
        {
            for (int b = 0; b < a; b++, pair++)
                longest = Math.Max(longest, arrangement[a] == arrangement[b] ? 0 : state.SitesAlike[pair]);
        }
        return longest <= AlikeByChance ? 0 : Math.Log(1 + longest - AlikeByChance);
    }

    private void Keep(Span<Step> sorted)
    {
        width = 0;
        foreach (var step in sorted[..Math.Min(sorted.Length, 4 * BeamWidth)])
        {
            var child = next[width] ??= NewState();
            Update(beam[step.Parent].Sources, step.Arrangement, child);
            if (IsKnown(child))
                continue;
            trail.Add((beam[step.Parent].Trail, step.Arrangement));
            (child.Score, child.Trail) = (step.Score, trail.Count - 1);
            int[] alikeBefore = beam[step.Parent].SitesAlike;
            for (int a = 1, pair = 0; a < ploidy; a++)
            {
                for (int b = 0; b < a; b++, pair++)
                    child.SitesAlike[pair] = step.Arrangement[a] == step.Arrangement[b] ? alikeBefore[pair] + 1 : 0;
            }
            if (++width == BeamWidth)
                break;
        }
        (beam, next) = (next, beam);
    }

    /// <summary>Bayes' rule for each fragment's source. A fragment that ends here leaves its lane as new.</summary>
    private void Update(Lanes sources, Arrangement arrangement, State child)
    {
        Array.Clear(scale);
        for (int h = 0; h < ploidy; h++)
        {
            Span<Vector<float>> from = sources[h], fit = scorer.Fits[arrangement[h]];
            var to = child.Sources[h];
            for (int v = 0; v < to.Length; v++)
                scale[v] += to[v] = from[v] * fit[v];
        }
        for (int v = 0; v < scale.Length; v++)
            scale[v] = new Vector<float>(1 - ploidy * Chimera) / scale[v];

        var direction = projection[0];
        for (int h = 0; h < ploidy; h++)
        {
            var to = child.Sources[h];
            var sum = Vector<float>.Zero;
            for (int v = 0; v < to.Length; v++)
                sum += (to[v] = to[v] * scale[v] + new Vector<float>(Chimera)) * direction[v];
            float signature = Vector.Sum(sum);
            foreach (int lane in lanes.Ending)
            {
                signature += (1f / ploidy - child.Sources[h, lane]) * projection[0, lane];
                child.Sources[h, lane] = 1f / ploidy;
            }
            // Sorted, because the order of the haplotypes means nothing.
            int at = h;
            for (; at > 0 && child.Signature[at - 1] > signature; at--)
                child.Signature[at] = child.Signature[at - 1];
            child.Signature[at] = signature;
        }
    }

    private bool IsKnown(State child)
    {
        for (int other = 0; other < width; other++)
        {
            int h = 0;
            while (h < ploidy && Math.Abs(next[other].Signature[h] - child.Signature[h]) < SameSignature)
                h++;
            if (h == ploidy)
                return true;
        }
        return false;
    }

    private State NewState() =>
        new(new Lanes(ploidy, lanes.Count, 1f / ploidy), new float[ploidy], new int[ploidy * (ploidy - 1) / 2]);

    private readonly record struct Step(double Score, int Parent, Arrangement Arrangement) : IComparable<Step>
    {
        public int CompareTo(Step other) => other.Score.CompareTo(Score);
    }

    /// <param name="Sources">Each open fragment's chance of coming from each haplotype.</param>
    /// <param name="Signature">A random projection of each haplotype's row.</param>
    /// <param name="SitesAlike">For each pair of haplotypes, at how many of the last sites they were identical.</param>
    private sealed record State(Lanes Sources, float[] Signature, int[] SitesAlike)
    {
        public double Score { get; set; }

        public int Trail { get; set; } = -1;
    }
}
