namespace Haplotint.Fragments;

/// <summary>Disjoint sets, kept as each member's parent. A root is its own.</summary>
internal static class UnionFind
{
    /// <summary>The root of a member's set. The path to it is halved on the way.</summary>
    public static int Root(int[] parent, int member)
    {
        while (parent[member] != member)
            member = parent[member] = parent[parent[member]];
        return member;
    }
}
