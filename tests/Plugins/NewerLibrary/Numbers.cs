namespace Library;

public static class Numbers
{
    public static float Newer() => 2;
}
