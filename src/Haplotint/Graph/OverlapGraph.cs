using System.Runtime.InteropServices;
using Haplotint.Fragments;

namespace Haplotint.Graph;

/// <summary>The read-overlap graph: a vertex per fragment, with conflict and consistent edges.</summary>
internal sealed record OverlapGraph(Adjacency Conflicts, Adjacency Consistent)
{
    // Past this many comparisons the graph is an even sample, so that its size is bounded at any depth.
    private const long ComparisonsPerFragment = 32;
    private const long ComparisonsAlwaysAllowed = 500_000;

    public int VertexCount => Conflicts.Starts.Length - 1;

    public static OverlapGraph Build(FragmentSet set, EdgeRule rule, CancellationToken cancellation = default)
    {
        var edges = new Collector(rule, [], []);
        long budget = Math.Max(ComparisonsAlwaysAllowed, ComparisonsPerFragment * set.Count);
        new OverlapSweep(set).Run(ref edges, budget, cancellation: cancellation);
        return new OverlapGraph(
            new Adjacency(set.Count, CollectionsMarshal.AsSpan(edges.Conflicts)),
            new Adjacency(set.Count, CollectionsMarshal.AsSpan(edges.Consistent)));
    }

    private readonly record struct Collector(EdgeRule Rule, List<(int, int)> Conflicts, List<(int, int)> Consistent)
        : IOverlapVisitor
    {
        public void Visit(int first, int second, Overlap overlap)
        {
            var kind = Rule.Classify(overlap);
            if (kind != EdgeKind.None)
                (kind == EdgeKind.Conflict ? Conflicts : Consistent).Add((first, second));
        }
    }
}
