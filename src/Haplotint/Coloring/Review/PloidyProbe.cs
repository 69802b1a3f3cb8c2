using System.Runtime.InteropServices;
using Haplotint.Fragments;

namespace Haplotint.Coloring.Review;

/// <summary>
/// Colors a few short windows again with one haplotype fewer and one more, and sees what the reads need.
/// </summary>
internal sealed class PloidyProbe
{
    /// <summary>How many windows to try in all. They take a few milliseconds, whatever the input's size.</summary>
    public const int Windows = 8;

    /// <summary>Fewer windows than this leave too much to chance.</summary>
    public const int EnoughWindows = 3;

    private const int WindowSites = 40;
    private const double Passes = 8;

    // In shorter fragments, or fewer for each color, a spare haplotype absorbs errors as well as a real one would.
    private const int LeastCallsPerFragment = 6, LeastFragmentsPerColor = 3;

    // A haplotype is needed if, without it, the MEC grows by this share of itself, and this share of the calls.
    private const double ShareOfMec = 0.5, ShareOfCalls = 0.01;

    /// <summary>The windows with enough reads to judge by.</summary>
    public int Tried { get; private set; }

    /// <summary>Those that need more haplotypes than they were given.</summary>
    public int NeedMore { get; private set; }

    /// <summary>Whether they all do as well with one fewer.</summary>
    public bool MayNeedFewer { get; private set; } = true;

    /// <summary>Whether the ploidy looks right already, so that further windows would only take time.</summary>
    private bool IsSettled => Tried >= EnoughWindows && NeedMore == 0 && !MayNeedFewer;

    /// <summary>Tries up to so many windows, evenly spread over the sites.</summary>
    public void Try(FragmentSet set, int ploidy, int windows, CancellationToken cancellation)
    {
        windows = ploidy > Limits.Ploidy ? 0 : Math.Min(windows, set.SiteCount / WindowSites);
        for (int i = 0; i < windows && !IsSettled; i++)
        {
            int start = (int)((2L * i + 1) * set.SiteCount / (2 * windows)) - WindowSites / 2;
            var window = Pile.Sample(Cut(set, start), ploidy, int.MaxValue, int.MaxValue).Fragments;
            if (window.Count < LeastFragmentsPerColor * ploidy
                || window.CallCount < LeastCallsPerFragment * window.Count)
                continue;
            long own = Mec(ploidy);
            Tried++;
            if (Matters(own, 0) && Matters(own, Mec(ploidy + 1)))
                NeedMore++;
            MayNeedFewer = MayNeedFewer && NeedMore == 0 && ploidy > 1 && !Matters(Mec(ploidy - 1), own);

            long Mec(int colors) =>
                new ColorCounts(window, colors, FragmentSweep.Run(window, colors, Passes, cancellation)).Cost;

            bool Matters(long without, long with) =>
                without - with > ShareOfMec * with + ShareOfCalls * window.CallCount;
        }
    }

    private static FragmentSet Cut(FragmentSet set, int start)
    {
        var (builder, calls) = (new FragmentSet.Builder(), new List<Call>());
        for (int f = 0; f < set.Count; f++)
        {
            if (set[f].IsEmpty || set[f][0].Site >= start + WindowSites || set[f][^1].Site < start)
                continue;
            calls.Clear();
            foreach (var call in set[f])
            {
                if (call.Site >= start && call.Site < start + WindowSites)
                    calls.Add(new Call(call.Site - start, call.Allele));
            }
            builder.Add(CollectionsMarshal.AsSpan(calls));
        }
        return builder.Build();
    }
}
