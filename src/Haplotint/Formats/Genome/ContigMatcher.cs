namespace Haplotint.Formats;

/// <summary>
/// Finds the contigs that one file names in another's list, <c>chr1</c> for <c>1</c> too. Thread-safe.
/// </summary>
/// <param name="source">The name, in messages, of the file that the names come from.</param>
/// <param name="target">The list to find them in.</param>
/// <param name="context">Receives one note if names had to be matched.</param>
internal sealed class ContigMatcher(string source, ContigList target, RunContext context)
{
    private readonly Lock gate = new();
    private readonly Dictionary<int, string> foundAs = [];
    private string? firstMissing;
    private bool noted;

    /// <summary>The contig's index in the target, or -1.</summary>
    public int Find(string name)
    {
        lock (gate)
        {
            int contig = target.IndexOf(name) is >= 0 and var exact ? exact : FindAlias(name);
            if (contig < 0)
                firstMissing ??= name;
            else if (!foundAs.TryAdd(contig, name) && foundAs[contig] != name)
                throw Ambiguous(source, foundAs[contig], name, target.Source, target[contig].Name);
            return contig;
        }
    }

    /// <summary>The contig's index in the target, which must have it.</summary>
    public int Require(string name) => Find(name) is >= 0 and var contig ? contig : throw new HaplotintException(
        $"{source} names the contig \"{name}\", which {target.Source} lacks (it has {Example}). "
        + "Were they made with the same reference?");

    /// <summary>Throws if contigs were asked for and none was found.</summary>
    public void RequireAny()
    {
        if (foundAs.Count == 0 && firstMissing is not null)
        {
            throw new HaplotintException($"{source} and {target.Source} share no contig (\"{firstMissing}\" against "
                + $"{Example}). Were they made with the same reference?");
        }
    }

    private string Example => target.Count > 0 ? $"\"{target[0].Name}\"" : "none";

    private static HaplotintException Ambiguous(string file, string one, string other, string otherFile, string name) =>
        new($"{file} has both \"{one}\" and \"{other}\", so \"{name}\" in {otherFile} is ambiguous. "
            + "Use the same names.");

    private int FindAlias(string name)
    {
        int[] aliases = [.. target.Aliases(name)];
        if (aliases.Length > 1)
            throw Ambiguous(target.Source, target[aliases[0]].Name, target[aliases[1]].Name, source, name);
        if (aliases.Length == 0)
            return -1;
        if (!noted)
            context.Warn(
                $"\"{name}\" in {source} is taken for \"{target[aliases[0]].Name}\" in {target.Source}, and so on.");
        noted = true;
        return aliases[0];
    }
}
