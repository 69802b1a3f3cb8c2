using Haplotint.Graph;

namespace Haplotint.Coloring;

/// <summary>
/// The paper's refine: move one vertex to a color that no conflict neighbor has, while the cost falls.
/// </summary>
internal static class SingleRefiner
{
    public static void Improve(ColorCounts coloring, OverlapGraph graph, CancellationToken cancellation)
    {
        for (long before = long.MaxValue; coloring.Cost < before;)
        {
            cancellation.ThrowIfCancellationRequested();
            before = coloring.Cost;
            for (int vertex = 0; vertex < graph.VertexCount; vertex++)
            {
                ulong taken = 0;
                foreach (int neighbor in graph.Conflicts[vertex])
                    taken |= 1UL << coloring.Colors[neighbor];
                int color = coloring.CheapestOther(vertex, coloring.Saving(vertex), taken);
                if (color >= 0)
                    coloring.Move(vertex, color);
            }
        }
    }
}
