namespace Haplotint.Tests;

/// <summary>The public data and scorers that lie beside the checkout, in ../shared.</summary>
internal static class Shared
{
    public static string Repository { get; } = FindRepository();

    public static string Root { get; } = Path.GetFullPath(Path.Combine(Repository, "..", "shared"));

    public static string SkipReason => Directory.Exists(Path.Combine(Root, "data")) ? null : "../shared is absent";

    public static string Data(string path) => Path.Combine(Root, "data", path);

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Haplotint.slnx")))
            folder = folder.Parent;
        return folder.FullName;
    }
}

internal sealed class SharedFactAttribute : FactAttribute
{
    public SharedFactAttribute() => Skip = Shared.SkipReason;
}

internal sealed class SharedTheoryAttribute : TheoryAttribute
{
    public SharedTheoryAttribute() => Skip = Shared.SkipReason;
}
