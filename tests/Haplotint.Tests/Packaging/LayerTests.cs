using System.Text.RegularExpressions;

namespace Haplotint.Tests.Packaging;

/// <summary>Holds the library's folders to the one direction in which data flows through them.</summary>
public class LayerTests
{
    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["Fragments"] = [],
        ["Graph"] = ["Fragments"],
        ["Coloring"] = ["Fragments", "Graph"],
        ["Formats"] = ["Fragments"],
        ["Alleles"] = ["Fragments", "Formats"],
        ["Phasing"] = ["Fragments", "Graph", "Coloring", "Formats", "Alleles"],
        ["Strains"] = ["Fragments", "Graph", "Coloring", "Formats", "Alleles"],
        ["Evaluation"] = ["Fragments", "Formats"],
        ["Reports"] = ["Fragments", "Graph", "Coloring", "Formats", "Alleles", "Phasing", "Strains", "Evaluation"],
        ["Api"] = ["Fragments", "Coloring", "Formats", "Phasing", "Strains"],
    };

    private static readonly string Library = Path.Combine(Shared.Repository, "src", "Haplotint");

    /// <summary>Each file's path within the library, and its code without comments.</summary>
    private static readonly (string Path, string Code)[] Sources =
    [
        .. Directory.GetFiles(Library, "*.cs", SearchOption.AllDirectories)
            .Select(file => (Path.GetRelativePath(Library, file), Regex.Replace(File.ReadAllText(file), "//.*", ""))),
    ];

    [Fact]
    public void A_folder_uses_only_the_folders_before_it_and_the_root_uses_none()
    {
        var breaches =
            from source in Sources
            let folder = source.Path.Split('/')[0]
            from used in FoldersNamedIn(source.Code)
            where used != folder && !MayUse.GetValueOrDefault(folder, []).Contains(used)
            select $"{source.Path} uses {used}";

        Assert.Empty(breaches);
    }

    [Fact]
    public void A_file_is_in_the_namespace_of_its_folder() => Assert.All(
        Sources.Where(source => source.Path.Contains('/') && !source.Path.StartsWith("Api/", StringComparison.Ordinal)),
        source => Assert.Matches($@"namespace Haplotint\.{source.Path.Split('/')[0]}\b", source.Code));

    [Theory]
    [InlineData("using Haplotint.Coloring.Neural;", "Coloring")]
    [InlineData("var graph = Graph.OverlapGraph.Build(x);", "Graph")]
    [InlineData("int n = block.Fragments.Count + Graph.Count;", "")]
    public void A_use_is_seen_with_or_without_a_using(string code, string folders) =>
        Assert.Equal(folders, string.Join(' ', FoldersNamedIn(code)));

    [Fact]
    public void The_library_never_touches_the_console() => Assert.Empty(PathsMatching(@"\bConsole\.(?!OpenStandard)"));

    [Fact]
    public void Only_one_folder_calls_htslib()
    {
        var callers = PathsMatching(@"\bHtslib\.|Import\(""hts""");

        Assert.NotEmpty(callers);
        Assert.All(callers, path => Assert.StartsWith("Formats/Hts/", path));
    }

    private static string[] PathsMatching(string pattern) =>
        [.. Sources.Where(source => Regex.IsMatch(source.Code, pattern)).Select(source => source.Path)];

    /// <summary>
    /// Inside the namespace Haplotint, Graph.OverlapGraph needs no using. Graph.Count is a property's.
    /// </summary>
    private static IEnumerable<string> FoldersNamedIn(string code) => MayUse.Keys.Where(folder =>
        Regex.IsMatch(code, $@"\bHaplotint\.{folder}\b")
        || Regex.Matches(code, $@"(?<![\w.]){folder}(\.\w+)+").Any(name => NamesAType($"Haplotint.{name.Value}")));

    private static bool NamesAType(string name) => name.Contains('.')
        && (typeof(HaplotintException).Assembly.GetType(name) is not null || NamesAType(name[..name.LastIndexOf('.')]));
}
