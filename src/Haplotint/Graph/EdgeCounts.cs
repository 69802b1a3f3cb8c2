using System.Numerics.Tensors;

namespace Haplotint.Graph;

/// <summary>The edges of the overlap graph, and how many of them a coloring violates.</summary>
/// <param name="Consistent">Edges between fragments that agree.</param>
/// <param name="Conflict">Edges between fragments that differ.</param>
/// <param name="ViolatedConsistent">Consistent edges whose ends have different colors.</param>
/// <param name="ViolatedConflict">Conflict edges whose ends have the same color.</param>
/// <param name="Sampled">Whether the input was so deep that only a sample of the pairs was counted.</param>
internal readonly record struct EdgeCounts(
    long Consistent, long Conflict, long ViolatedConsistent, long ViolatedConflict, bool Sampled)
{
    private const long ComparisonsPerFragment = 256;
    private const long ComparisonsAlwaysAllowed = 20_000_000;
    private const long ComparisonsPerJob = 500_000;

    /// <summary>
    /// Counts without storing a graph, which allows far more edges than <see cref="OverlapGraph"/> keeps.
    /// </summary>
    public static EdgeCounts Of(OverlapSweep sweep, EdgeRule rule, int[] colors, RunContext context)
    {
        long budget = Math.Max(ComparisonsAlwaysAllowed, ComparisonsPerFragment * colors.Length);
        int parts = (int)(Math.Min(budget, sweep.Candidates) / ComparisonsPerJob) + 1;
        var counter = new Counter(rule, colors);
        foreach (var own in context.Map(parts, Count))
            TensorPrimitives.Add<long>(counter.Tallies, own.Tallies, counter.Tallies);
        var (split, joined) = (counter.Tally(EdgeKind.Consistent, false), counter.Tally(EdgeKind.Conflict, true));
        return new EdgeCounts(
            split + counter.Tally(EdgeKind.Consistent, true), joined + counter.Tally(EdgeKind.Conflict, false),
            split, joined, sweep.Candidates > budget);

        Counter Count(int part)
        {
            var own = new Counter(rule, colors);
            sweep.Run(ref own, budget, part, parts, context.Cancellation);
            return own;
        }
    }

    private readonly record struct Counter(EdgeRule Rule, int[] Colors) : IOverlapVisitor
    {
        public long[] Tallies { get; } = new long[6];

        public ref long Tally(EdgeKind kind, bool sameColor) => ref Tallies[2 * (int)kind + (sameColor ? 1 : 0)];

        public void Visit(int first, int second, Overlap overlap) =>
            Tally(Rule.Classify(overlap), Colors[first] == Colors[second])++;
    }
}
