using Haplotint.Graph;

namespace Haplotint.Coloring.Neural;

/// <summary>One term of the loss: pairs of vertices that should all share a color, or should all differ.</summary>
/// <param name="Ends">Each pair once.</param>
/// <param name="ShareColor">Whether the two should have the same color.</param>
/// <param name="Weight">What one pair counts in the loss.</param>
internal sealed record VertexPairs((int First, int Second)[] Ends, bool ShareColor, float Weight)
{
    /// <summary>The term that is <paramref name="weight"/> times the mean over these edges.</summary>
    public static VertexPairs Mean(Adjacency edges, bool shareColor, double weight)
    {
        var ends = new List<(int, int)>(edges.EdgeCount);
        for (int v = 0; v < edges.Starts.Length - 1; v++)
        {
            foreach (int u in edges[v])
            {
                if (u > v)
                    ends.Add((v, u));
            }
        }
        return new VertexPairs([.. ends], shareColor, (float)(weight / Math.Max(1, ends.Count)));
    }

    public int CountViolated(ReadOnlySpan<int> coloring)
    {
        int alike = 0;
        foreach (var (first, second) in Ends)
            alike += coloring[first] == coloring[second] ? 1 : 0;
        return ShareColor ? Ends.Length - alike : alike;
    }
}
