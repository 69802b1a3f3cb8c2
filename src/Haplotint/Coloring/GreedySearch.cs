using System.Numerics;
using System.Numerics.Tensors;
using Haplotint.Graph;

namespace Haplotint.Coloring;

/// <summary>DSATUR on the conflict edges: color next the vertex whose neighbors show the most colors.</summary>
internal static class GreedySearch
{
    public static int[] Run(OverlapGraph graph, int colorCount)
    {
        var colors = new int[graph.VertexCount];
        Array.Fill(colors, -1);
        var seen = new ulong[graph.VertexCount];
        var queue = new PriorityQueue<int, (int, int, int)>();
        for (int v = 0; v < graph.VertexCount; v++)
            Enqueue(v);

        while (queue.TryDequeue(out int vertex, out _))
        {
            if (colors[vertex] >= 0)
                continue;
            ulong color = 1UL << (colors[vertex] = LeastConflicting(graph, vertex, colors, colorCount));
            foreach (int neighbor in graph.Conflicts[vertex])
            {
                if (colors[neighbor] >= 0 || (seen[neighbor] & color) != 0)
                    continue;
                seen[neighbor] |= color;
                Enqueue(neighbor);
            }
        }
        return colors;

        void Enqueue(int v) => queue.Enqueue(v, (-BitOperations.PopCount(seen[v]), -graph.Conflicts[v].Length, v));
    }

    /// <summary>The first free color; since there are only k, the least used one where none is free.</summary>
    private static int LeastConflicting(OverlapGraph graph, int vertex, int[] colors, int colorCount)
    {
        Span<int> conflicts = stackalloc int[colorCount];
        foreach (int neighbor in graph.Conflicts[vertex])
        {
            if (colors[neighbor] >= 0)
                conflicts[colors[neighbor]]++;
        }
        return TensorPrimitives.IndexOfMin<int>(conflicts);
    }
}
