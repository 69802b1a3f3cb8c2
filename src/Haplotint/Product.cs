namespace Haplotint;

/// <summary>What the outputs say of the program that wrote them.</summary>
internal static class Product
{
    public static string Version => typeof(Product).Assembly.GetName().Version!.ToString(3);
}
