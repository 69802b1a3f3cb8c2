using System.Numerics;
using Haplotint.Fragments;

namespace Haplotint.Coloring.Mixture;

/// <summary>
/// One site's calls, laid out for vector loops. Each fragment keeps a lane of its own from its first site to its
/// last, so what is known of it stays in place from site to site.
/// </summary>
internal sealed class LaneCalls
{
    private const int AlleleRow = 0, WeightRow = 1, RivalRow = 2;

    private readonly (int Lane, int First, int Last)[] places;
    private readonly Lanes calls;

    /// <param name="fragments">In order of first site, none empty.</param>
    public LaneCalls(FragmentSet fragments)
    {
        places = new (int, int, int)[fragments.Count];
        var (free, busy) = (new PriorityQueue<int, int>(), new PriorityQueue<int, int>());
        for (int f = 0; f < fragments.Count; f++)
        {
            var (first, last) = (fragments[f][0].Site, fragments[f][^1].Site);
            while (busy.TryPeek(out int lane, out int lastSite) && lastSite < first)
                free.Enqueue(busy.Dequeue(), lane);
            places[f] = (free.Count > 0 ? free.Dequeue() : Count++, first, last);
            busy.Enqueue(places[f].Lane, last);
        }
        calls = new Lanes(3, Count, 0);
    }

    /// <summary>How many lanes there are.</summary>
    public int Count { get; }

    /// <summary>The fragments whose first call is at this site.</summary>
    public List<int> Starting { get; } = [];

    /// <summary>The lanes whose fragment's last call is at this site.</summary>
    public List<int> Ending { get; } = [];

    public Span<Vector<float>> Alleles => calls[AlleleRow];

    /// <summary>0 in a lane without a call.</summary>
    public Span<Vector<float>> Weights => calls[WeightRow];

    /// <summary>How well the call fits another allele, next to its own: 1 in a lane without a call.</summary>
    public Span<Vector<float>> Rivals => calls[RivalRow];

    public int LaneOf(int fragment) => places[fragment].Lane;

    public void Load(int site, ReadOnlySpan<ColumnCall> column)
    {
        Starting.Clear();
        Ending.Clear();
        Weights.Clear();
        Rivals.Fill(Vector<float>.One);
        Span<float> alleles = calls.Cells(AlleleRow), weights = calls.Cells(WeightRow), rivals = calls.Cells(RivalRow);
        var ratios = Phred.Ratios;
        foreach (var (fragment, allele, weight) in column)
        {
            var (lane, first, last) = places[fragment];
            (alleles[lane], weights[lane], rivals[lane]) = (allele, weight, ratios[weight]);
            if (first == site)
                Starting.Add(fragment);
            if (last == site)
                Ending.Add(lane);
        }
    }
}
