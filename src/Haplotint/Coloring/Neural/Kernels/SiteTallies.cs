using System.Numerics;
using Haplotint.Fragments;

namespace Haplotint.Coloring.Neural.Kernels;

/// <summary>What a fragment's neighbors of one color say of it, summed over its calls.</summary>
/// <param name="Differing">The share of that color's other calls at the site that differ.</param>
/// <param name="Contradicted">That share squared, which is near 1 only where the color's majority differs.</param>
/// <param name="Unknown">Near 1 where the color has no other call at the site, and near 0 where it has many.</param>
/// <param name="Depth">The color's share of the calls at the site.</param>
internal readonly record struct ColorMessages(
    Vector<float> Differing, Vector<float> Contradicted, Vector<float> Unknown, Vector<float> Depth);

/// <summary>
/// Color probabilities summed by site and allele. Two fragments that share a site are neighbors, so these sums carry
/// the messages of all edges, weighted by shared sites and differences, at a cost that is linear in the calls.
/// </summary>
internal sealed unsafe class SiteTallies(int colors, int alleles, float unitWeight)
{
    // Stands beside a color's calls at a site as that many calls of no allele. Higher trusts a lone neighbor less.
    private const float PriorCalls = 0.3f;

    // A site holds a vector per color for all its calls, then the same for each allele.
    private readonly int siteSize = (alleles + 1) * colors;
    private VectorBuffer tallies = new(0);
    private float[] depths = [];
    private int siteCount;

    public void Reset(int sites)
    {
        siteCount = sites;
        if (depths.Length < sites)
        {
            depths = new float[Math.Max(sites, depths.Length * 3 / 2)];
            tallies = new VectorBuffer(checked(depths.Length * siteSize));
        }
        tallies.Vectors[..(sites * siteSize)].Clear();
        depths.AsSpan(0, sites).Fill(PriorCalls);
    }

    /// <summary>Counts a fragment in the depth of its sites, whatever its color will be.</summary>
    public void AddDepth(ReadOnlySpan<Call> calls, int copies)
    {
        foreach (var call in calls)
            depths[call.Site] += call.Weight * copies / unitWeight;
    }

    /// <summary>Counts calls whose color is settled, in every lane.</summary>
    public void AddSettled(int site, int allele, int color, float weight)
    {
        var cells = tallies.Vectors.Slice(site * siteSize, siteSize);
        cells[color] += new Vector<float>(weight / unitWeight);
        cells[(allele + 1) * colors + color] += new Vector<float>(weight / unitWeight);
        depths[site] += weight / unitWeight;
    }

    /// <summary>Adds a fragment with these probabilities; negative copies take it out.</summary>
    public void Add(ReadOnlySpan<Call> calls, int copies, ReadOnlySpan<Vector<float>> chances)
    {
        float scale = copies / unitWeight;
        nint count = colors;
        fixed (Vector<float>* all = tallies.Vectors, p = chances)
        {
            foreach (var call in calls)
            {
                Vector<float>* total = all + (nint)call.Site * siteSize, same = total + (call.Allele + 1) * count;
                var weight = new Vector<float>(call.Weight * scale);
                for (nint c = 0; c < count; c++)
                {
                    var added = weight * p[c];
                    total[c] += added;
                    same[c] += added;
                }
            }
        }
    }

    /// <summary>The messages to a fragment that has been taken out, for each color.</summary>
    public void Gather(ReadOnlySpan<Call> calls, Span<ColorMessages> messages)
    {
        nint count = colors, size = siteSize;
        float scale = 1 / unitWeight;
        fixed (Vector<float>* all = tallies.Vectors)
        fixed (float* siteDepths = depths)
        {
            for (int c = 0; c < messages.Length; c++)
            {
                Vector<float> differing = default, contradicted = default, unknown = default, depth = default;
                foreach (var call in calls)
                {
                    Vector<float>* total = all + call.Site * size + c;
                    var weight = new Vector<float>(call.Weight * scale);
                    var inverse = Vector<float>.One / (*total + new Vector<float>(PriorCalls));
                    var share = (*total - total[(call.Allele + 1) * count]) * inverse;
                    differing = Vector.MultiplyAddEstimate(weight, share, differing);
                    contradicted = Vector.MultiplyAddEstimate(weight * share, share, contradicted);
                    unknown = Vector.MultiplyAddEstimate(weight, inverse, unknown);
                    depth = Vector.MultiplyAddEstimate(new(call.Weight * scale / siteDepths[call.Site]), *total, depth);
                }
                messages[c] = new ColorMessages(differing, contradicted, unknown * PriorCalls, depth);
            }
        }
    }

    /// <summary>Adds the gradient that <see cref="Gather"/> gives the tallies to <paramref name="gradient"/>.</summary>
    public void GatherBackward(ReadOnlySpan<Call> calls, ReadOnlySpan<ColorMessages> slopes, SiteTallies gradient)
    {
        fixed (Vector<float>* all = tallies.Vectors, sums = gradient.tallies.Vectors)
        {
            foreach (var call in calls)
            {
                nint total = (nint)call.Site * siteSize, same = total + (call.Allele + 1) * colors;
                float weight = call.Weight / unitWeight, perDepth = weight / depths[call.Site];
                for (int c = 0; c < slopes.Length; c++)
                {
                    ref readonly var slope = ref slopes[c];
                    var inverse = Vector<float>.One / (all[total + c] + new Vector<float>(PriorCalls));
                    var share = (all[total + c] - all[same + c]) * inverse;
                    var differing = (slope.Differing + 2 * share * slope.Contradicted) * inverse * weight;
                    sums[same + c] -= differing;
                    sums[total + c] += differing - differing * share + slope.Depth * perDepth
                        - slope.Unknown * inverse * inverse * (weight * PriorCalls);
                }
            }
        }
    }

    /// <summary>On tallies that hold a gradient: passes it back through <see cref="Add"/>.</summary>
    public void AddBackward(ReadOnlySpan<Call> calls, int copies, Span<Vector<float>> chanceGradient)
    {
        fixed (Vector<float>* all = tallies.Vectors)
        {
            foreach (var call in calls)
            {
                Vector<float>* total = all + (nint)call.Site * siteSize, same = total + (call.Allele + 1) * colors;
                var weight = new Vector<float>(call.Weight * copies / unitWeight);
                for (int c = 0; c < chanceGradient.Length; c++)
                    chanceGradient[c] = Vector.MultiplyAddEstimate(weight, total[c] + same[c], chanceGradient[c]);
            }
        }
    }

    /// <summary>For each lane, the weight of the calls that differ from their color's majority.</summary>
    public Vector<float> Cost()
    {
        Vector<float> cost = default;
        for (int site = 0; site < siteCount; site++)
        {
            var cells = tallies.Vectors.Slice(site * siteSize, siteSize);
            for (int c = 0; c < colors; c++)
            {
                Vector<float> highest = default;
                for (int at = colors + c; at < cells.Length; at += colors)
                    highest = Vector.MaxNative(highest, cells[at]);
                cost += cells[c] - highest;
            }
        }
        return cost * unitWeight;
    }
}
