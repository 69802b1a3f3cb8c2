namespace Haplotint.Formats;

/// <summary>A named sequence of the reference.</summary>
internal readonly record struct Contig(string Name, int Length);

/// <summary>The contigs that a file names, in its order.</summary>
/// <param name="source">That file's name in messages.</param>
internal sealed class ContigList(string source) : IReadOnlyList<Contig>
{
    private readonly List<Contig> contigs = [];
    private readonly Dictionary<string, int> indexOf = [];
    private ILookup<string, int>? byBareName;

    public string Source => source;

    public int Count => contigs.Count;

    public Contig this[int index] => contigs[index];

    public int Add(string name, long length)
    {
        if (length > Limits.ContigLength)
        {
            throw new HaplotintException($"{source}: contig {name} is longer than the limit of "
                + $"{Limits.ContigLength:N0} bases, which is also BAM's. Split it in the reference.");
        }
        if (!indexOf.TryAdd(name, Count))
            throw new HaplotintException($"{source} has two contigs named \"{name}\". Give each its own name.");
        contigs.Add(new Contig(name, (int)length));
        byBareName = null;
        return Count - 1;
    }

    /// <summary>The contig of exactly this name, or -1.</summary>
    public int IndexOf(string name) => indexOf.GetValueOrDefault(name, -1);

    /// <summary>The contigs whose names differ from this one by no more than a "chr" prefix.</summary>
    public IEnumerable<int> Aliases(string name) =>
        (byBareName ??= Enumerable.Range(0, Count).ToLookup(i => BareName(contigs[i].Name)))[BareName(name)];

    public IEnumerator<Contig> GetEnumerator() => contigs.GetEnumerator();

    System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator();

    private static string BareName(string name) =>
        (name.StartsWith("chr", StringComparison.OrdinalIgnoreCase) ? name[3..] : name) switch
        {
            "M" => "MT",
            var bare => bare,
        };
}
