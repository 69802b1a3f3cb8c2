namespace Haplotint.Graph;

/// <summary>Undirected edges of one kind. Each is listed under both of its ends, in one flat array.</summary>
internal sealed class Adjacency
{
    public Adjacency(int vertexCount, ReadOnlySpan<(int First, int Second)> edges)
    {
        Starts = new int[vertexCount + 1];
        foreach (var (first, second) in edges)
        {
            Starts[first + 1]++;
            Starts[second + 1]++;
        }
        for (int v = 0; v < vertexCount; v++)
            Starts[v + 1] += Starts[v];

        Neighbors = new int[2 * edges.Length];
        int[] next = Starts[..^1];
        foreach (var (first, second) in edges)
        {
            Neighbors[next[first]++] = second;
            Neighbors[next[second]++] = first;
        }
    }

    /// <summary>Where each vertex's neighbors begin in <see cref="Neighbors"/>, and where the last one's end.</summary>
    public int[] Starts { get; }

    public int[] Neighbors { get; }

    public int EdgeCount => Neighbors.Length / 2;

    public ReadOnlySpan<int> this[int vertex] => Neighbors.AsSpan(Starts[vertex], Starts[vertex + 1] - Starts[vertex]);
}
