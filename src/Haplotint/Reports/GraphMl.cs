using System.Security;
using Haplotint.Coloring;
using Haplotint.Graph;

namespace Haplotint.Reports;

/// <summary>The read-overlap graph as GraphML, which Cytoscape and Gephi read.</summary>
internal static class GraphMl
{
    private const string Head = """
        <?xml version="1.0" encoding="UTF-8"?>
        <graphml xmlns="http://graphml.graphdrawing.org/xmlns">
        <key id="label" for="node" attr.name="label" attr.type="string"/>
        <key id="block" for="node" attr.name="block" attr.type="int"/>
        <key id="haplotype" for="node" attr.name="haplotype" attr.type="int"/>
        <key id="first_site" for="node" attr.name="first_site" attr.type="int"/>
        <key id="mismatches" for="node" attr.name="mismatches" attr.type="int"/>
        <key id="relation" for="edge" attr.name="relation" attr.type="string"/>
        <key id="violated" for="edge" attr.name="violated" attr.type="boolean"/>
        <graph id="reads" edgedefault="undirected">
        """;

    public static void Write(Solution solution, IReadOnlyList<string> names, TextWriter text, RunContext context)
    {
        text.WriteLine(Head);
        foreach (var (index, block) in solution.Blocks.Index())
        {
            foreach (int f in block.FragmentIds)
            {
                text.WriteLine($"<node id=\"n{f + 1}\">{Data("label", Escape(names[f]))}{Data("block", index + 1)}"
                    + $"{Data("haplotype", solution.Colors[f] + 1)}"
                    + $"{Data("first_site", solution.Fragments[f][0].Site + 1)}"
                    + $"{Data("mismatches", solution.Mismatches[f])}</node>");
            }
        }
        var graph = OverlapGraph.Build(solution.Fragments, solution.Rule, context.Cancellation);
        WriteEdges(graph.Conflicts, isConflict: true, solution.Colors, text);
        WriteEdges(graph.Consistent, isConflict: false, solution.Colors, text);
        text.WriteLine("</graph>\n</graphml>");

        long written = (long)graph.Conflicts.EdgeCount + graph.Consistent.EdgeCount;
        if (written < solution.Edges.Conflict + solution.Edges.Consistent)
            context.Warn(
                $"the graph is too large to write whole, so --graph has an even sample of {written:N0} edges.");
    }

    private static void WriteEdges(Adjacency edges, bool isConflict, int[] colors, TextWriter text)
    {
        string relation = Data("relation", isConflict ? "conflict" : "consistent");
        string kept = relation + Data("violated", "false"), violated = relation + Data("violated", "true");
        for (int f = 0; f < colors.Length; f++)
        {
            foreach (int other in edges[f])
            {
                string data = colors[f] == colors[other] == isConflict ? violated : kept;
                if (f < other)
                    text.WriteLine($"<edge source=\"n{f + 1}\" target=\"n{other + 1}\">{data}</edge>");
            }
        }
    }

    private static string Data<T>(string key, T value) => $"<data key=\"{key}\">{value}</data>";

    /// <summary>XML has no way at all to write most control characters.</summary>
    private static string Escape(string name) =>
        SecurityElement.Escape(string.Concat(name.Select(letter => letter is < ' ' or > '\uFFFD' ? '\uFFFD' : letter)));
}
