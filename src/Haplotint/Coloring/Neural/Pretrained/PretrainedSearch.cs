using System.Numerics;
using Haplotint.Coloring.Neural.Kernels;
using Haplotint.Fragments;

namespace Haplotint.Coloring.Neural.Pretrained;

/// <summary>
/// Colors a block by forward passes alone, in windows that overlap by half. Of several random starts, the one with
/// the lowest MEC settles the first half of a window, and the next window begins from those colors.
/// </summary>
internal sealed class PretrainedSearch
{
    // Where reads are short and few, a window still looks this far ahead of what it settles.
    private const int FewestSettled = 16;

    // A multiple of every machine's vector length, so that all machines make the same starts.
    private const int StartsPerBatch = 8;

    // A window tries no further batch once this many starts have ended at its lowest cost.
    private const int AgreeingStarts = 3;

    // A batch takes about as long as this many of the sweep's passes over the calls.
    private const double PassesPerBatch = 64;

    private readonly FragmentSet block;
    private readonly int colorCount, rounds;
    private readonly ColorNetwork network;
    private readonly int[] colors;

    // The weight of the settled calls, by site, allele and color.
    private readonly float[] settled;

    // The window's sites, and each site's place among them (or -1).
    private readonly List<int> windowSites = [];
    private readonly int[] placeOf;
    private VectorBuffer chances = new(0);

    private PretrainedSearch(FragmentSet block, int colorCount, NetworkOptions options)
    {
        (this.block, this.colorCount, rounds) = (block, colorCount, options.Rounds);
        var perceptron = new Perceptron();
        perceptron.Load(options.Weights ?? NetworkWeights.Shipped);
        network = new ColorNetwork(perceptron, colorCount, block.AlleleCount, MeanWeight(block));
        colors = new int[block.Count];
        settled = new float[checked(block.SiteCount * block.AlleleCount * colorCount)];
        placeOf = new int[block.SiteCount];
        Array.Fill(placeOf, -1);
    }

    /// <param name="block">In order of first site, none empty.</param>
    /// <param name="colorCount">How many colors there are.</param>
    /// <param name="options">The weights and the rounds.</param>
    /// <param name="passes">The work allowed, in passes over the calls. It sets the number of starts.</param>
    /// <param name="seed">The seed of the starts.</param>
    /// <param name="context">Stops the search, and hears of its progress.</param>
    public static int[] Run(
        FragmentSet block, int colorCount, NetworkOptions options, double passes, ulong seed, RunContext context)
    {
        var search = new PretrainedSearch(block, colorCount, options);
        int batches = (int)Math.Ceiling(passes / PassesPerBatch);
        for (int from = 0; from < block.Count;)
        {
            context.Report("coloring", (double)from / block.Count);
            int step = search.Step(from), end = (int)Math.Min(block.Count, from + 2L * step);
            search.ColorWindow(from, end, batches, Rng.Derive(seed, from), context.Cancellation);
            search.Settle(from, from = end == block.Count ? end : from + step);
        }
        return search.colors;
    }

    /// <summary>Whether the block is within the limit on memory even if it must be taken as one window.</summary>
    public static bool Fits(FragmentSet block, int colorCount) =>
        WindowBytes(block.Count, block.SiteCount, block.AlleleCount, colorCount) <= (long)Limits.NetworkGigabytes << 30;

    private static double WindowBytes(int fragments, int sites, int alleles, int colorCount) =>
        (fragments + (double)sites * (alleles + 1)) * colorCount * StartsPerBatch * sizeof(float);

    /// <summary>How many fragments to settle next: as many as start within a typical one of them.</summary>
    private int Step(int from)
    {
        Span<int> reaches = stackalloc int[Math.Min(FewestSettled, block.Count - from)];
        for (int i = 0; i < reaches.Length; i++)
            reaches[i] = block.FirstFrom(block[from + i][^1].Site + 1) - from - i;
        reaches.Sort();
        return Math.Max(FewestSettled, reaches[reaches.Length / 2]);
    }

    private void ColorWindow(int from, int end, int batches, ulong seed, CancellationToken cancellation)
    {
        var window = Cut(from, end);
        if (chances.Vectors.Length < window.Count * colorCount)
            chances = new VectorBuffer(window.Count * colorCount * 3 / 2);
        var (lowest, agreeing) = (float.PositiveInfinity, 0);
        for (int start = 0; start < batches * StartsPerBatch; start += Vector<float>.Count)
        {
            if (start % StartsPerBatch == 0 && (lowest <= 0 || agreeing >= AgreeingStarts))
                break;
            var costs = Try(window, ColorNetwork.Seeds(seed, start), cancellation);
            for (int lane = 0; lane < Vector<float>.Count; lane++)
            {
                if (costs[lane] < lowest)
                {
                    (lowest, agreeing) = (costs[lane], 0);
                    ReadLane(lane, colors.AsSpan(from..end));
                }
                agreeing += costs[lane] == lowest ? 1 : 0;
            }
        }
    }

    /// <summary>Makes one start in each lane, and returns each one's MEC.</summary>
    private Vector<float> Try(FragmentSet window, Vector<uint> seeds, CancellationToken cancellation)
    {
        chances.Vectors[..(window.Count * colorCount)].Clear();
        Begin(window);
        for (int round = 0; round < rounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            network.Forward(window, chances.Vectors, new Round(round, rounds, seeds));
        }
        return Decide(window);
    }

    /// <summary>A window's fragments, with its sites numbered from 0.</summary>
    private FragmentSet Cut(int from, int end)
    {
        foreach (int site in windowSites)
            placeOf[site] = -1;
        windowSites.Clear();
        int callCount = 0, longest = 0;
        for (int f = from; f < end; f++)
        {
            (callCount, longest) = (callCount + block[f].Length, Math.Max(longest, block[f].Length));
            foreach (var call in block[f])
            {
                if (placeOf[call.Site] < 0)
                    windowSites.Add(call.Site);
                placeOf[call.Site] = 0;
            }
        }
        NeuralSearch.CheckSize(
            WindowBytes(end - from, windowSites.Count, block.AlleleCount, colorCount),
            $"a window of {end - from} fragments and {windowSites.Count} sites", "Use --search sweep.");
        windowSites.Sort();
        for (int place = 0; place < windowSites.Count; place++)
            placeOf[windowSites[place]] = place;

        var builder = new FragmentSet.Builder(callCount);
        var moved = new Call[longest];
        for (int f = from; f < end; f++)
        {
            var calls = block[f];
            for (int i = 0; i < calls.Length; i++)
                moved[i] = calls[i] with { Site = placeOf[calls[i].Site] };
            builder.Add(moved.AsSpan(0, calls.Length), block.Copies(f));
        }
        return builder.Build();
    }

    private void Begin(FragmentSet window)
    {
        network.Begin(window);
        int siteSize = block.AlleleCount * colorCount;
        for (int place = 0; place < windowSites.Count; place++)
        {
            var weights = settled.AsSpan(windowSites[place] * siteSize, siteSize);
            for (int i = 0; i < weights.Length; i++)
            {
                if (weights[i] > 0)
                    network.Tallies.AddSettled(place, i / colorCount, i % colorCount, weights[i]);
            }
        }
    }

    /// <summary>Gives each fragment its most probable color with certainty, and returns each lane's MEC.</summary>
    private Vector<float> Decide(FragmentSet window)
    {
        Begin(window);
        for (int f = 0; f < window.Count; f++)
        {
            var own = chances.Vectors.Slice(f * colorCount, colorCount);
            Vector<float> highest = default, left = Vector<float>.One;
            foreach (var chance in own)
                highest = Vector.MaxNative(highest, chance);
            foreach (ref var chance in own)
                left -= chance = left & Vector.Equals<float>(chance, highest);
            // Probabilities that are not numbers match no color, and a fragment left out would flatter its lane.
            own[0] += left;
            network.Tallies.Add(window[f], window.Copies(f), own);
        }
        return network.Tallies.Cost();
    }

    private void ReadLane(int lane, Span<int> result)
    {
        var decided = chances.Floats;
        for (int at = 0; at < result.Length * colorCount; at++)
        {
            if (decided[at * Vector<float>.Count + lane] > 0)
                result[at / colorCount] = at % colorCount;
        }
    }

    private void Settle(int from, int end)
    {
        for (int f = from; f < end; f++)
        {
            foreach (var (site, allele, weight) in block[f])
                settled[(site * block.AlleleCount + allele) * colorCount + colors[f]] += weight * block.Copies(f);
        }
    }

    // The network is trained on calls of weight 1, so weights count relative to their mean.
    private static float MeanWeight(FragmentSet block)
    {
        long sum = 0;
        for (int f = 0; f < block.Count; f++)
        {
            foreach (var call in block[f])
                sum += call.Weight;
        }
        return Math.Max(1, (float)sum / block.CallCount);
    }
}
