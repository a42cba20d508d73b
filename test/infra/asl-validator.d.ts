declare module "asl-validator" {
  export default function validate(definition: unknown): { errorsText(): string };
}
